// Lets a reviewer note comments, keeps them in the browser, and writes them as a sheet that the
// case reads. Nothing is sent anywhere.
(() => {
  const CATEGORIES = ["major", "minor", "question"];
  const LONGEST_TITLE = 80;
  const LONGEST_TEXT = 30000; // a cell of Excel holds little more
  const folder = new URL(".", document.currentScript.src);
  const make = (tag, properties, ...children) => {
    const element = Object.assign(document.createElement(tag), properties);
    element.append(...children);
    return element;
  };
  const button = (text, onclick, ariaLabel = null) =>
    make("button", { type: "button", onclick, ariaLabel }, text);

  // Storage. Each comment has a key of its own, so that two tabs cannot overwrite each other's.

  const unkept = new Map(); // what the browser refused to store
  function stored(work) {
    try {
      return work(localStorage) ?? true;
    } catch {
      return false;
    }
  }

  function keep(key, comment) {
    unkept.delete(key);
    if (!stored((all) => all.setItem(key, JSON.stringify(comment)))) unkept.set(key, comment);
  }

  function forget(key) {
    unkept.delete(key);
    stored((all) => all.removeItem(key));
  }

  function kept(prefix) {
    const keys = new Set([...(stored(Object.keys) || []), ...unkept.keys()]);
    return [...keys]
      .filter((key) => key.startsWith(prefix))
      .map((key) => unkept.get(key) ?? stored((all) => JSON.parse(all.getItem(key))))
      .filter((comment) => typeof comment.text === "string")
      .sort((a, b) => a.time - b.time);
  }

  // Some browsers give each file a store of its own. It is shared once two pages have met in it.
  function isShared() {
    if (location.protocol !== "file:") return true;
    return stored((all) => {
      const first = all.getItem("safetycase-first-page") ?? location.pathname;
      all.setItem("safetycase-first-page", first === location.pathname ? first : "");
      return first !== location.pathname;
    });
  }

  const canStore = () =>
    stored((all) => {
      all.setItem("safetycase-probe", "x");
      all.removeItem("safetycase-probe");
    });

  // The sheet. Its headers and keywords are those of the format, in every language.

  const day = (time) =>
    new Date(time - new Date(time).getTimezoneOffset() * 60000).toISOString().slice(0, 10);

  function newId(time) {
    const signs = [...crypto.getRandomValues(new Uint8Array(8))].map(
      (byte) => "0123456789ABCDEFGHJKMNPQRSTVWXYZ"[byte % 32],
    );
    return `C-${day(time).replaceAll("-", "")}-${signs.join("")}`;
  }

  // Pasted text can hold control characters, with which no sheet is read.
  const plain = (text) =>
    text.replace(/[\v\f]/g, "\n").replace(/[^\P{Cc}\n\t]/gu, " ").trim();

  function titleOf(text) {
    const line = [...text.split("\n")[0].trim()];
    if (line.length <= LONGEST_TITLE) return line.join("");
    return `${line.slice(0, LONGEST_TITLE).join("").replace(/\s+\S*$/, "")}…`;
  }

  // As render/spreadsheets/writers.py does it, and the reader undoes it.
  function inert(cell) {
    // An unseen sign keeps "#N/A" from being taken for a spreadsheet's error.
    if (/^(#[#A-Z0-9/!?]+|Err:5\d\d)$/.test(cell)) return `${cell}\u2060`;
    const text = cell.replace(/(?<=[;\t\n\r])(?=[ "]*[=+\-@])/g, "\u200b");
    return /^'*[=+\-@]/.test(text) ? `'${text}` : text;
  }

  const COLUMNS = {
    ID: (comment) => comment.id,
    Title: (comment) => titleOf(comment.text),
    Text: (comment) => (titleOf(comment.text) === comment.text ? "" : comment.text),
    About: (comment) => comment.about,
    By: (comment) => comment.by,
    Category: (comment) => comment.category,
    Status: () => "open",
    Response: () => "",
    "Noted on": (comment) => day(comment.time),
    "Noted at": (comment) => comment.place,
    // With the ID before it, Excel does not take version 1.10 for the number 1.1.
    "Noted in": (comment) => `${comment.case} ${comment.version}, SHA-256 ${comment.digest}`,
  };

  function download(name, comments) {
    const cells = (comment) => Object.values(COLUMNS).map((cell) => cell(comment));
    const quoted = (cell) => `"${inert(cell).replaceAll('"', '""')}"`;
    const lines = [Object.keys(COLUMNS), ...comments.map(cells)].map(
      (row) => `${row.map(quoted).join(",")}\r\n`,
    );
    // Without the byte-order mark, Excel does not take it for UTF-8.
    const href = URL.createObjectURL(new Blob(["\ufeff", ...lines], { type: "text/csv" }));
    make("a", { href, download: name }).click();
    setTimeout(() => URL.revokeObjectURL(href), 60000);
  }

  // What can be commented on. `about` is what the case reads, and `place` tells it to a person.

  function subjectOfPage(page) {
    const title = page.querySelector("h1")?.cloneNode(true);
    title?.querySelector(".headerlink")?.remove();
    const text = title?.textContent.trim() ?? "";
    const id = text.split(":")[0]; // only the page of an item names nothing else
    const { about } = page.dataset;
    return about ? { about, place: text || about } : { about: id, place: id };
  }

  const unslug = (slug) =>
    slug.replace(/_([0-9a-f]+)_/g, (_, code) => String.fromCodePoint(parseInt(code, 16)));

  function subjectOfDerivation(derivation, onPage) {
    const named = derivation.querySelector(".sc-title strong");
    const title = named.dataset.name ?? named.textContent;
    if (derivation.id.startsWith("v-")) return { about: title, place: title };
    // A margin starts with a link to its parameter, which may be that of a related case.
    const margin = derivation.closest(".sc-margin:not([id*=_3a_])");
    const anchor = margin?.querySelector(":scope > p > a[href*='#v-']")?.hash;
    if (anchor) return { about: unslug(decodeURIComponent(anchor).slice(3)), place: title };
    const number = derivation.id.match(/^check-(\d+)$/)?.[1];
    return { about: onPage.about, place: `${onPage.place} › ${title} ${number ?? ""}`.trim() };
  }

  function enhance(page, stamp, words) {
    const say = (name, blanks) => words[name].replace(/\{(\w+)\}/g, (_, blank) => blanks[blank]);
    const edition = {
      case: stamp.dataset.case,
      version: stamp.dataset.version,
      digest: stamp.querySelector(".sc-stamp-digest").textContent.match(/[0-9a-f]{64}/)[0],
    };
    const prefix = `safetycase-comment/${edition.case}/`;
    let draft = null; // the comment in the form

    const filled = { required: true, pattern: ".*\\S.*" };
    const by = make("input", { ...filled, maxLength: 200, autocomplete: "name" });
    const options = CATEGORIES.map((each) => new Option(say(each), each));
    const category = make("select", { required: true }, new Option("", ""), ...options);
    const text = make("textarea", { required: true, rows: 5 });
    const legend = make("legend");
    const field = (name, input) => make("label", {}, make("span", {}, say(name)), input);
    const actions = make("p", {}, make("button", {}, say("save")), button(say("cancel"), cancel));
    const fields = [field("text", text), field("category", category), field("by", by)];
    const form = make("form", { onsubmit: save }, make("fieldset", {}, legend, ...fields, actions));
    const warning = make("p", { className: "sc-gap", role: "alert" });
    const list = make("ol");
    const all = button(say("download"), () => download(`${edition.case}-comments.csv`, kept(prefix)));
    const clear = button(say("clear"), () => remove(kept(prefix), say("confirmClear")));
    const close = button(say("close"), () => dialog.close());
    const dialog = make(
      "dialog",
      { className: "sc-noting", ariaLabel: say("heading") },
      make("p", { className: "sc-heading" }, make("strong", {}, say("heading"))),
      make("p", {}, make("small", {}, say("local"))),
      ...[warning, form, list, make("p", {}, all, clear, close)],
    );
    dialog.addEventListener("keydown", (event) => event.stopPropagation()); // the theme's shortcuts

    const onPage = subjectOfPage(page);
    const mine = button("", () => open(null));
    const openers = new Map();
    function opener(subject, name) {
      const made = button("", () => open(subject));
      made.className = "sc-note";
      openers.set(made, { subject, name });
      return made;
    }
    mine.className = "sc-note";
    stamp.after(make("p", { className: "sc-notes" }, opener(onPage, "notePage"), mine), dialog);
    for (const title of page.querySelectorAll(".sc-derivation > .sc-title")) {
      const subject = subjectOfDerivation(title.parentElement, onPage);
      const made = opener(subject, "note");
      made.ariaLabel = say("noteOn", subject);
      title.append(made);
    }

    function entry(comment) {
      const head = say("noted", { ...comment, category: say(comment.category) });
      return make(
        "li",
        {},
        make("p", {}, make("strong", {}, comment.place), " ", make("small", {}, head)),
        make("p", { className: "sc-typed" }, comment.text),
        button(say("edit"), () => open(comment), say("editOn", comment)),
        button(say("delete"), () => remove([comment], say("confirm")), say("deleteOn", comment)),
      );
    }

    function show() {
      const comments = kept(prefix);
      for (const [made, { subject, name }] of openers) {
        const count = comments.filter((each) => each.place === subject.place).length;
        made.textContent = say(name) + (count ? ` (${count})` : "");
      }
      mine.textContent = say("mine", { count: comments.length });
      list.replaceChildren(...comments.map(entry));
      all.disabled = clear.disabled = !comments.length;
      const doubt = unkept.size || !canStore() ? "unkept" : isShared() ? "" : "unshared";
      warning.textContent = doubt && say(doubt);
      warning.hidden = !doubt;
      form.hidden = !draft;
    }

    function open(subject) {
      // Escape closes the dialog, and must not lose what was typed.
      if (subject && (subject.id !== draft?.id || subject.place !== draft?.place)) {
        draft = subject;
        legend.textContent = say("noteOn", subject);
        text.value = subject.text ?? "";
        category.value = subject.category ?? "";
        by.value = subject.by ?? (by.value || kept(prefix).at(-1)?.by || "");
      }
      show();
      if (!dialog.open) dialog.showModal();
      (draft ? text : close).focus();
    }

    function cancel() {
      draft = null;
      open(null);
    }

    function save(event) {
      event.preventDefault();
      const typed = { text: plain(text.value), by: plain(by.value), category: category.value };
      if (!typed.text || typed.text.length > LONGEST_TEXT) {
        text.setCustomValidity(say("length", { most: LONGEST_TEXT }));
        return text.reportValidity();
      }
      const time = Date.now();
      // An edited comment keeps its ID, and the version that it was made on.
      const comment = { id: newId(time), time, ...edition, ...draft, ...typed };
      keep(prefix + comment.id, comment);
      cancel();
    }

    function remove(comments, question) {
      if (!confirm(question)) return;
      for (const { id } of comments) forget(prefix + id);
      if (comments.some(({ id }) => id === draft?.id)) draft = null;
      open(null);
    }

    text.addEventListener("input", () => text.setCustomValidity(""));
    for (const change of ["storage", "pageshow"]) {
      addEventListener(change, ({ key }) => (!key || key.startsWith(prefix)) && show());
    }
    show();
  }

  // The words stand in a file for each language, since a large case has thousands of pages.
  function start() {
    const stamp = document.querySelector(".sc-page > .sc-stamp[data-case]:not([data-ready])");
    if (!stamp) return;
    stamp.dataset.ready = "yes";
    const src = new URL(`comment-words-${stamp.dataset.words || "en"}.js`, folder);
    const onload = () => enhance(stamp.parentElement, stamp, window.safetycaseCommentWords);
    document.head.append(make("script", { src, onload }));
  }

  addEventListener("beforeunload", (event) => unkept.size && event.preventDefault());
  start();
  window.document$?.subscribe(start); // Material's instant navigation
})();
