// Sorts and filters registers. The choice is kept in the address, so a link shows the same rows.
(() => {
  const ROWS_AT_FIRST = 300; // laying out thousands of rows takes a browser seconds
  const compareText = new Intl.Collator(undefined, { numeric: true }).compare;
  const make = (tag, properties, ...children) => {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  };

  // The words are in the language of the page, which brings them.
  const say = (name, blanks) =>
    document
      .querySelector("meta[name=sc-words]")
      .dataset[name].replace(/\{(\w+)\}/g, (_, blank) => blanks[blank]);

  // Extra columns are as typed, so their decimal mark need not be the page's.
  function decimalMarkOf(texts) {
    const [own, other] = say("decimal") === "," ? [",", "."] : [".", ","];
    const isPlain = (mark) => {
      const noThousands = new RegExp(`^[−+-]?(0?[${mark}]\\d|[\\d .,]*\\d[${mark}](?!\\d{3}(?![\\deE]))\\d)`);
      return texts.some((text) => noThousands.test(text));
    };
    return isPlain(other) && !isPlain(own) ? other : own;
  }

  // The first number of each text, and what stands around it.
  function figuresIn(texts) {
    const mark = decimalMarkOf(texts);
    const groups = `[ '’${mark === "." ? "," : "."}]`;
    const pattern = new RegExp(
      `^(\\D*?)([−+-]?)([1-9]\\d{0,2}(?:${groups}\\d{3})+(?!\\d)|\\d+|(?<![\\p{L}.])(?=[${mark}]\\d))(?:[${mark}](\\d+))?` +
        "(?: ?[×·x*] ?10(?:(⁻?[⁰¹²³⁴-⁹]+)|\\^([−+-]?\\d+))|[eE]([−+-]?\\d+))?(.*)$",
      "u",
    );
    const lowered = (raised) => raised?.replace(/./g, (sign) => "0123456789-"["⁰¹²³⁴⁵⁶⁷⁸⁹⁻".indexOf(sign)]);
    const found = texts.map((text) => text.match(pattern));
    const areClauses = found.some((parts) => /^\.\d/.test(parts?.[8] ?? "")); // such as 4.10.2
    return found.map((parts, index) => {
      const [, before, sign, whole, part = 0, raised, power, exponent, after] = parts ?? [];
      const isId = sign && /\S$/.test(before) && !/[<>≤≥≈=]$/.test(before);
      if (!parts || isId || areClauses) return { before: texts[index], value: -Infinity, after: "" };
      const number = `${sign}${whole.replace(/\D/g, "")}.${part}e${lowered(raised) ?? power ?? exponent ?? 0}`;
      return { before, value: Number(number.replaceAll("−", "-")), after };
    });
  }

  function compareCells(a, b) {
    if (a.order !== undefined && b.order !== undefined) return a.order - b.order;
    if (a.date && b.date) return compareText(a.date, b.date);
    const [x, y] = [a.figure, b.figure];
    return compareText(x.before, y.before) || x.value - y.value || compareText(x.after, y.after);
  }

  function enhance(frame, position) {
    const table = frame.querySelector("table");
    const body = table.tBodies[0];
    if (frame.dataset.ready || !table.tHead || body.rows.length < 2) return;
    frame.dataset.ready = "yes";
    const headers = [...table.tHead.rows[0].cells];
    const titles = headers.map((header) => header.dataset.key ?? header.textContent); // in English
    const rows = [...body.rows].map((element) => {
      const cells = [...element.cells].map((cell) => ({
        text: cell.textContent.replace(/\s+/g, " ").trim(),
        order: cell.dataset.order && Number(cell.dataset.order),
        date: cell.querySelector("time")?.dateTime,
        key: cell.dataset.key,
      }));
      return { element, cells, text: cells.map((cell) => cell.text).join(" ").toLowerCase() };
    });

    const key = (name) => (position ? `${name}${position + 1}` : name);
    const asked = new URLSearchParams(location.search);
    const state = Object.fromEntries(
      ["filter", "status", "sort"].map((name) => [name, asked.get(key(name)) ?? ""]),
    );
    let showAll = false;

    const filter = make("input", { type: "search", value: state.filter });
    const count = make("span", { role: "status" });
    const more = make("button", { type: "button" }, say("all"));
    const tools = make("p", { className: "sc-tools" }, make("label", {}, say("filter"), " ", filter));
    const statusColumn = titles.indexOf("Status");
    const wordOf = (row) => row.cells[statusColumn]?.text.replace("⚠ ", "").toLowerCase() ?? "";
    const statusOf = (row) => row.cells[statusColumn]?.key?.toLowerCase() ?? wordOf(row);
    if (statusColumn >= 0) {
      const known = new Set(["", ...rows.map(statusOf), state.status]);
      const words = new Map(rows.map((row) => [statusOf(row), wordOf(row)]));
      const options = [...known].map((s) => new Option(words.get(s) || s || say("any"), s));
      const select = make("select", {}, ...options);
      select.value = state.status;
      select.addEventListener("change", () => choose({ status: select.value }));
      tools.append(make("label", {}, say("status"), " ", select));
    }
    tools.append(count, more);
    frame.before(tools);

    function show() {
      const words = state.filter.toLowerCase().split(/\s+/);
      const kept = rows.filter(
        (row) =>
          words.every((word) => row.text.includes(word)) &&
          (!state.status || statusColumn < 0 || statusOf(row) === state.status),
      );
      const direction = state.sort.startsWith("-") ? -1 : 1;
      const column = titles.indexOf(state.sort.replace(/^-/, ""));
      if (state.sort && column >= 0) {
        const cells = rows.map((row) => row.cells[column]);
        if (!cells[0].figure) {
          figuresIn(cells.map((cell) => cell.text)).forEach((each, n) => (cells[n].figure = each));
        }
        kept.sort(({ cells: { [column]: a } }, { cells: { [column]: b } }) =>
          a.text && b.text ? direction * compareCells(a, b) : !a.text - !b.text,
        );
      }
      headers.forEach((header, index) => {
        header.ariaSort = index !== column ? null : direction > 0 ? "ascending" : "descending";
      });
      const shown = showAll ? kept : kept.slice(0, ROWS_AT_FIRST);
      const fragment = document.createDocumentFragment();
      for (const row of shown) fragment.append(row.element);
      body.replaceChildren(fragment);
      more.hidden = shown.length === kept.length;
      const counts = { kept: kept.length, total: rows.length, shown: shown.length };
      count.textContent = say(more.hidden ? "rows" : "first", counts);
    }

    function choose(change) {
      Object.assign(state, change);
      const address = new URL(location.href);
      for (const [name, value] of Object.entries(state)) {
        if (value) address.searchParams.set(key(name), value);
        else address.searchParams.delete(key(name));
      }
      history.replaceState(history.state, "", address);
      show();
    }

    function showEverything() {
      showAll = true;
      show();
    }

    function revealTarget() {
      const id = CSS.escape(decodeURIComponent(location.hash.slice(1)));
      const row = id && rows.find(({ element }) => element.querySelector(`#${id}`));
      if (!row || row.element.isConnected) return;
      state.filter = state.status = filter.value = "";
      showEverything();
      row.element.scrollIntoView({ block: "center" });
    }

    headers.forEach((header, index) => {
      const title = titles[index];
      const button = make("button", { type: "button" }, ...header.childNodes);
      button.addEventListener("click", () =>
        choose({ sort: state.sort === title ? `-${title}` : title }),
      );
      header.append(button);
    });
    filter.addEventListener("input", () => choose({ filter: filter.value }));
    more.addEventListener("click", showEverything);
    addEventListener("beforeprint", showEverything);
    addEventListener("hashchange", revealTarget);
    // A short list needs no filter, unless the address asks for one.
    tools.hidden = rows.length < 5 && !state.filter && !state.status && statusColumn < 0;
    show();
    revealTarget();
  }

  // A page that another plugin puts together, such as one to print, keeps its tables whole.
  const start = () =>
    document.querySelector("meta[name=sc-words]") &&
    document.querySelectorAll(".sc-register").forEach(enhance);
  start();
  window.document$?.subscribe(start); // Material's instant navigation
})();
