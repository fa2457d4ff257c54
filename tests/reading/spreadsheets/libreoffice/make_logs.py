"""Makes logs.xlsx, logs.xls and logs.ods beside this file, as `make.py` makes the others."""

from make import add, main


def logs(book):
    def row(n, *typed):
        risk = f'=IF(D{n}*E{n}>5,"High","Low")'
        return ['="H-"&ROW()-1', *(typed or [""] * 4), f"=D{n}*E{n}", f"=1/D{n}", risk]

    head = ["ID", "Hazard", "Status", "Likelihood", "Severity", "Score", "Interval", "Class"]
    typed = [row(2, "Gate opens", "Resolved", 1, 3), row(3, "No light", "In progress", "", "")]
    add(book, "Template", [head, *typed, *map(row, range(4, 60))])
    linked = [[f"=Template!A{n}", f"=Template!B{n}"] for n in range(2, 8)]
    add(book, "Linked", [head[:2], *linked])

    head = ["ID", "Hazard", "Cause", "Status", "THR [1/h]", "Barrier"]
    rows = [
        ["", "", "Relay welds", "Closed", "", "Test"],
        ["", "", "Cable shorts", "Closed", "", "Fuse"],
        ["H-2", "No light", "Lamp fails", "Open", 1e-7, "Spare lamp"],
        ["", "", "Ice", "Closed"],
        ["", "", "Wind"],
    ]
    sheet = add(book, "Causes", [head, *rows])
    for cells, text in {"A2:A3": "H-1", "B2:B3": "Gate opens", "E2:E3": 1e-9}.items():
        sheet.merge_range(cells, text)
    sheet.merge_range("A5:A6", "H-3")
    sheet.merge_range("B5:B6", "Gate sticks")


if __name__ == "__main__":
    main([logs])
