// The look of the PDF. The generated code that follows calls these functions, and brings all words.

#let rule-colour = rgb("#b9bdc4")
#let tint = rgb("#f1f2f4")
#let marked = rgb("#e3edff")
#let quiet-colour = rgb("#4d535b")
#let warn-colour = rgb("#8a4b00")
#let maths-font = "STIX Two Math"
#let tallest = 620pt // leaves room for a heading or a table's header on the same page

// Text

#let good = text.with(fill: rgb("#176b2c"))
#let bad = text.with(fill: rgb("#b3261e"))
#let warn = text.with(fill: warn-colour)
#let quiet = text.with(fill: quiet-colour, size: 0.88em)
#let mono = text.with(font: "DejaVu Sans Mono", size: 0.84em)
#let lowered = sub.with(typographic: false, size: 0.72em)
#let raised = super.with(typographic: false, size: 0.72em)
#let note-mark(body) = { "["; body; "]" } // or it would pass for a power
#let unbroken(body) = box(body)
#let wrapping(..pieces) = pieces.pos().join(box())
#let anchor(name) = [#metadata(none)#label(name)]
#let refer(target, body) = link(target, text(fill: rgb("#1a4fb4"), body))
#let page-of(target) = context str(locate(target).page())
#let numbered = text.with(weight: "bold")
#let term = text.with(fill: black)
#let missing(body) = warn({ "["; body; "]" })

// Blocks

#let barred(colour, fill, body) = block(
  width: 100%, inset: (x: 8pt, y: 6pt), stroke: (left: 2pt + colour), fill: fill, body,
)
#let aside = barred.with(rule-colour, tint)
#let alert = barred.with(warn-colour, rgb("#fff6e5"))
#let with-next(body) = block(sticky: true, body)
#let lead(body) = with-next(strong(body))
#let indented(body) = pad(left: 16pt, body)
#let remark(body) = block(quiet(body))
#let caption(body) = block(sticky: true, below: 0.6em, quiet(body))
#let captioned(body, words) = { block(sticky: true, below: 0.7em, body); remark(words) }
#let in-line(parts, between) = par(parts.pos().join(between))
#let facts(..parts) = block(width: 100%, inset: (x: 4pt, y: 3pt), fill: tint, in-line(parts, "\u{2003} "))
#let list-in-line(..parts) = in-line(parts, "\u{a0} • ")
#let divider = line(length: 100%, stroke: 0.5pt + rule-colour)
#let listing(..lines) = block(width: 100%, inset: 6pt, fill: tint, {
  set par(hanging-indent: 2em, spacing: 0.55em, leading: 0.55em)
  for each in lines.pos() { par(mono({ box(); each })) }
})
#let section(anchors, body, level: 1, ..options) = {
  block(sticky: true, above: (1.7em, 1.35em).at(level - 1, default: 1em), below: if level > 2 { 0.6em } else { 0.8em }, {
    anchors
    heading(level: level, ..options, body)
  })
}
#let side-section(anchors, body, ..options) = { anchors; heading(..options, body) }
#let beside(title, body) = block(above: 0.75em, {
  set text(size: 8pt)
  grid(columns: (80pt, 1fr), column-gutter: 8pt, title, body)
})
#let annexes(body) = {
  block(above: 2.5em, sticky: true, line(length: 100%, stroke: 1pt + quiet-colour))
  set text(size: 9pt)
  set par(spacing: 0.65em, leading: 0.46em)
  set table(inset: (x: 0.45em, y: 0.3em))
  body
}

#let cell = table.cell.with(breakable: false)
#let sheet(size, columns, ..cells) = {
  set text(size: size)
  table(columns: columns, ..cells)
}
#let dense-sheet(size, ..rest) = {
  set table(inset: (x: 0.45em, y: 0.27em))
  sheet(calc.min(size, 8pt), ..rest)
}
#let folded-sheet(..rest) = block(columns(2, gutter: 12pt, dense-sheet(..rest)))
#let whole = block.with(width: 100%, breakable: false)
#let whole-if-short(body) = layout(room => {
  let height = measure(body, width: room.width).height
  block(width: 100%, breakable: height > 0.6 * tallest, body)
})

// Formulas

#let factor(size, width, most: tallest) = calc.min(
  1, width / calc.max(size.width, 1pt), most / calc.max(size.height, 1pt),
)
#let shrunk(body, by) = if by < 1 { box(scale(by * 100%, reflow: true, body)) } else { body }
#let measured(body, alt) = {
  let whole = box(math.equation(alt: alt, body))
  let size = measure(math.equation(block: true, body))
  (whole: whole, size: (width: measure(whole).width, height: size.height))
}
#let formula(width, alt, body, running: none) = context {
  let (whole, size) = measured(body, alt)
  let by = factor(size, width)
  if by >= calc.min(1, calc.max(0.75, 6.75pt / text.size)) or running == none {
    shrunk(box(width: size.width + 0.01pt, whole), by)
  } else {
    // The first part speaks for all.
    running.enumerate().map(((n, part)) => measured(part, if n == 0 { alt } else { "…" })).map(part => {
      shrunk(box(width: part.size.width + 0.01pt, part.whole), factor(part.size, width))
    }).join(" ")
  }
}
#let small-formula(alt, body) = box(math.equation(alt: alt, body))
#let word(letters) = math.upright(text(letters))
#let sign(letter) = [#symbol(letter)]
#let nothing = math.class("normal", box())
#let tight(body) = math.class("normal", { h(0.08em); math.class("normal", body); h(0.08em) })
#let limited(base, ..scripts) = math.attach(math.limits(base), ..scripts)
#let nth-root(radicand, index: none) = math.root(index, radicand)
#let stacked(..rows) = math.mat(
  delim: none, align: left, row-gap: 0.5em, ..rows.pos().map(row => row.map(math.display)),
)

#let displayed(body) = block(inset: (left: 16pt), {
  show math.equation: set text(top-edge: "bounds", bottom-edge: "bounds")
  body
})
#let together(body) = block(breakable: false, body)
#let derivation(body) = block(
  width: 100%, inset: (left: 8pt, y: 1pt), stroke: (left: 1pt + rule-colour), body,
)
#let close-derivation(body) = derivation(text(size: 8.5pt, body))
#let step(name, body) = block(spacing: 0.6em, {
  show math.equation: set text(top-edge: "bounds", bottom-edge: "bounds")
  grid(
    columns: (72pt, 1fr), column-gutter: 8pt, align: horizon,
    text(size: 8pt, fill: quiet-colour, name), body,
  )
})

#let steps-in-line(..steps) = block(spacing: 0.5em, {
  show math.equation: set text(top-edge: "bounds", bottom-edge: "bounds")
  // No hanging indent: a step as wide as the line would pass the margin.
  par(steps.pos().join("\u{2003} "))
})
#let labelled(name, body) = box({ text(size: 7.2pt, fill: quiet-colour, name); "\u{2002}"; body })

// Pictures

#let picture(file, room, width: auto, alt: none, links: (), most: tallest) = context {
  let size = measure(image(file, width: width))
  let by = factor(size, room, most: most)
  box(width: size.width * by, height: size.height * by, {
    image(file, width: 100%, height: 100%, fit: "contain", alt: alt)
    for (target, x, y, across, down) in links {
      place(top + left, dx: x, dy: y, link(target, box(width: across, height: down)))
    }
  })
}

#let ornament(..options) = box(pdf.artifact(picture(..options)))

// The document

#let one-line(body) = layout(room => {
  let size = measure(body)
  shrunk(box(width: size.width + 0.01pt, body), factor(size, room.width))
})

#let page-number = context str(here().page())
#let page-count = context str(counter(page).final().first())

#let safety-case(
  lang: "", words: (:), name: "", title: "", issuer: "", classification: "", logo: none,
  description: none, notices: none, draft: true, facts: (), approvals: (), body,
) = {
  set document(title: name)
  set text(
    font: (
      // In the text font a raised 6, 8 and 9 are too small to tell apart.
      (name: maths-font, covers: regex("[⁻⁰¹²³⁴-⁹]")),
      (name: "DejaVu Sans Mono", covers: regex("[⚠✓✗◀]")),
      "Libertinus Serif", maths-font, "DejaVu Sans Mono",
    ),
    size: 10pt, lang: lang, hyphenate: false, ligatures: false,
  )
  show regex("[⁻⁰¹²³⁴-⁹]+"): set text(size: 1.2em)
  // No line ends at the hyphen of an ID.
  show regex("\\b\\p{Lu}[\\p{Lu}0-9]{0,9}-[0-9]{1,6}\\b"): box
  show math.equation: set text(font: (maths-font, "Libertinus Serif"), size: 0.95em)
  set par(spacing: 0.85em, leading: 0.54em)
  set table(stroke: (_, _) => (y: 0.4pt + rule-colour), inset: (x: 0.45em, y: 0.38em))
  show heading: set block(spacing: 0pt)
  show outline.entry.where(level: 1): set block(above: 0.8em)
  set page(
    paper: "a4",
    margin: (left: 20mm, right: 14mm, top: 19mm, bottom: 17mm),
    footer-descent: 3.4mm,
    header: text(size: 8.5pt, fill: quiet-colour, one-line({
      if issuer != "" { issuer; " · " }
      words.header
      if classification != "" { " · "; strong(classification) }
    })),
    footer: text(size: 8.5pt, fill: quiet-colour, { words.digest; h(1fr); words.page }),
  )

  block(width: 100%, height: 32mm, align(right, logo))
  text(size: 13pt, fill: quiet-colour, words.kind)
  show std.title: set text(size: 24pt, weight: "bold")
  block(above: 1.2em, below: 1.6em, std.title(title))
  block(below: 2em, text(size: 11.5pt, description))
  table(columns: (auto, 1fr), ..facts.map(((key, value)) => (strong(key), value)).flatten())
  notices
  block(above: 2.5em, sticky: true, text(size: 13pt, weight: "bold", words.approvals))
  if draft { alert(words.draft) }
  if approvals == () { par(words.unapproved) } else {
    table(
      columns: (3fr, 3fr, 2fr, 4fr), inset: (y: 1em, x: 0.45em),
      table.header(..(words.role, words.name, words.date, words.signature).map(strong)),
      ..approvals.map(row => (..row, none)).flatten(),
    )
  }
  pagebreak()
  block(below: 1.2em, text(size: 15pt, weight: "bold", words.contents))
  columns(2, gutter: 20pt, text(size: 9pt, outline(title: none, indent: 1em)))
  pagebreak()
  body
}
