"""How quickly a hazard log of 5,000 rows opens, filters and sorts in Chromium.

python tests/benchmarks/long_table.py

The peer is the same page without JavaScript, where the browser lays out all rows.
"""

import shutil
import subprocess
import sys
import tempfile
import time
from pathlib import Path

import generated_case
from playwright.sync_api import sync_playwright

TIMED = """async (action) => {
    const start = performance.now();
    if (action === "sort") {
        document.querySelectorAll(".sc-register th button")[1].click();
    } else {
        const filter = document.querySelector(".sc-tools input");
        filter.value = action;
        filter.dispatchEvent(new Event("input"));
    }
    await new Promise((done) => requestAnimationFrame(() => setTimeout(done)));
    return performance.now() - start;
}"""


def main():
    with tempfile.TemporaryDirectory() as scratch, sync_playwright() as playwright:
        items, _, _ = generated_case.generate(20_002, with_calculations=False)
        hazards = [item for item in items if item.section == "hazards"]
        for hazard in hazards:
            hazard.link_field, hazard.links = "", []
        project, site = (
            generated_case.for_safetycase(Path(scratch), hazards, [], {}),
            Path(scratch, "s"),
        )
        command = [sys.executable, "-m", "safetycase", "build", project / "cases", "--out", site]
        subprocess.run(command, check=True, capture_output=True)
        browser = playwright.chromium.launch(
            executable_path=shutil.which("chromium"), args=["--disable-background-networking"]
        )
        for scripts in (False, True):
            page = browser.new_page(java_script_enabled=scripts)
            start = time.perf_counter()
            page.goto((site / "cases/large/registers/hazards.html").as_uri())
            page.locator(".sc-register td").first.bounding_box()
            print(f"open, JavaScript {scripts}: {time.perf_counter() - start:.2f} s")
        page.wait_for_timeout(15_000)  # the theme builds its search index first
        for action in ("sort", "sort", "h-4", ""):
            print(f"{action or 'clear'}: {page.evaluate(TIMED, action):.0f} ms")


if __name__ == "__main__":
    main()
