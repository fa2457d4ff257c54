// Shows a symbol's value, meaning and source on hover and on focus. Without this script the
// browser shows the same text, from the link's title, on hover only.
(() => {
  const tip = Object.assign(document.createElement("div"), {
    id: "sc-tip",
    role: "tooltip",
    hidden: true,
  });
  let owner = null;

  function hide() {
    owner?.removeAttribute("aria-describedby");
    owner = null;
    tip.hidden = true;
  }

  function place() {
    if (!owner) return;
    const link = owner.getBoundingClientRect();
    const fitsBelow = link.bottom + tip.offsetHeight < innerHeight;
    const rightmost = document.documentElement.clientWidth - tip.offsetWidth - 4;
    tip.style.left = `${Math.max(4, Math.min(link.left, rightmost))}px`;
    tip.style.top = `${fitsBelow ? link.bottom : link.top - tip.offsetHeight}px`;
  }

  function show({ target }) {
    if (tip.contains(target)) return;
    const link = target.closest?.(".sc-page a:not(.headerlink)");
    if (link?.getAttribute("title")) {
      link.dataset.tip = link.getAttribute("title");
      link.removeAttribute("title");
    }
    hide();
    if (!link?.dataset.tip) return;
    owner = link;
    link.setAttribute("aria-describedby", tip.id);
    Object.assign(tip, { textContent: link.dataset.tip, hidden: false });
    document.body.append(tip);
    place();
  }

  // A finger cannot hover: its first tap on a term explains it, and its second follows the link.
  let untold = null;
  addEventListener("pointerdown", ({ target, pointerType }) => {
    const term = target.closest?.(".sc-term");
    untold = pointerType !== "mouse" && term !== owner ? term : null;
  });
  addEventListener("click", (event) => {
    if (untold?.contains(event.target)) {
      event.preventDefault();
      event.stopPropagation();
      show(event);
    }
    untold = null;
  }, true);

  // For the margin of each printed page, which no element can reach.
  addEventListener("beforeprint", () => {
    const said = [...document.querySelectorAll(".sc-masthead > :is(span, strong)")];
    const line = said.map((each) => each.textContent).join(" · ");
    document.documentElement.style.setProperty("--sc-masthead", line && JSON.stringify(line));
  });

  addEventListener("mouseover", show);
  addEventListener("focusin", show);
  addEventListener("focusout", hide);
  addEventListener("scroll", place, true);
  addEventListener("keydown", ({ key }) => key === "Escape" && hide());
})();
