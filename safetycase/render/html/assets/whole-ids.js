// A browser would break a line at the hyphen of "H-1". Links are kept whole by the style sheet;
// this does it for an ID in plain text, without making any page larger.
(() => {
  const ID = /(?<![\p{L}\p{N}-])(\p{Lu}[\p{Lu}\p{N}]{0,9}(?:-[\p{Lu}\p{N}]{1,10}){0,3}-\p{N}{1,6})/u;
  const MOST = 5000; // so that a very long register opens at once
  const page = document.querySelector(".sc-page");
  if (!page) return;
  const walker = document.createTreeWalker(page, NodeFilter.SHOW_TEXT);
  const found = [];
  while (found.length < MOST && walker.nextNode()) {
    const text = walker.currentNode;
    if (ID.test(text.data) && !text.parentElement.closest("a[title][href*='items/'], svg, math, pre, textarea, option, script, style")) {
      found.push(text);
    }
  }
  const whole = (id) => Object.assign(document.createElement("span"), { className: "sc-id", textContent: id });
  for (const text of found) {
    text.replaceWith(...text.data.split(ID).map((part, index) => (index % 2 ? whole(part) : part)));
  }
})();
