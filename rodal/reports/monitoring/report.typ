// Sets a document that comes as JSON. Its strings are shown as they are, and never evaluated.
#let report = json(bytes(sys.inputs.document))
#let (ink, muted, rule, green, rust) = ("#1f2a26", "#5f6b66", "#d9dfdc", "#2c6249", "#b8694d").map(rgb)
#let (pale-green, pale-rust) = ("#f2f6f3", "#fbf2ed").map(rgb)

#set document(title: report.title + " · " + report.genre, date: none)
#set text(font: "Libertinus Serif", size: 10.5pt, fill: ink, lang: report.language, ligatures: false, hyphenate: false)
#set par(leading: 0.55em, spacing: 0.9em, linebreaks: "simple")
#set page(
  paper: "a4",
  margin: (x: 2cm, top: 1.9cm, bottom: 2.2cm),
  footer: context text(8pt, muted, grid(
    columns: (1fr, auto),
    gutter: 2em,
    report.footer, counter(page).display("1 / 1", both: true),
  )),
)
#set heading(numbering: "1")
#show heading: set text(15pt, green, weight: "regular")
#show heading: set block(above: 1.7em, below: 0.8em)

#let genre(words) = text(9pt, green, tracking: 0.1em, upper(words))
#let caption(words) = block(sticky: true, above: 1.4em, below: 0.6em, text(9.5pt, weight: "bold", words))
#let note(words) = if words != "" { block(above: 0.6em, below: 1.3em, text(8.5pt, muted, words)) }

#let rows(item) = {
  set text(8.5pt * item.scale)
  set par(leading: 0.45em)
  set table.cell(breakable: item.rows_may_break)
  let styles = item.headings.map(heading => heading.style)
  let cell(words, style) = if style == "code" { text(font: "DejaVu Sans Mono", 6.5pt * item.scale, words) } else { words }
  let head(heading) = table.cell(align: bottom, {
    text(weight: "bold", heading.text)
    if heading.unit != "" { linebreak() + text(muted, heading.unit) }
  })
  let last = item.rows.len()
  table(
    columns: item.widths.map(width => width * 1fr),
    inset: item.indents.map(indent => (left: (4 + indent) * 1pt * item.scale, right: 4pt * item.scale, y: 3.6pt)),
    align: styles.map(style => if style == "number" { right } else { left }),
    stroke: (_, y) => if y <= last { (bottom: if y == 0 or y == last { 0.5pt + ink } else { 0.4pt + rule }) },
    table.header(..item.headings.map(head)),
    ..if "code" in styles { item.rows.map(row => row.zip(styles).map(pair => cell(..pair))) } else { item.rows }.flatten(),
    ..item.total.map(words => text(weight: "bold", words)),
  )
}

#let show-block(item) = if item.kind == "paragraph" {
  block(sticky: item.introduces, par(item.text))
} else if item.kind == "notice" {
  let (edge, fill) = if item.tone == "warning" { (rust, pale-rust) } else { (green, pale-green) }
  block(width: 100%, inset: (x: 9pt, y: 7pt), spacing: 0.7em, fill: fill, stroke: (left: 2pt + edge), text(9.5pt, item.text))
} else if item.kind == "facts" {
  set text(9.5pt)
  let wide = item.items.any(((label, _)) => label.len() > 45)
  block(spacing: 1.2em, breakable: item.items.len() > 8, grid(
    columns: (if wide { 1fr } else { auto }, 1fr),
    column-gutter: 1.6em,
    row-gutter: 0.6em,
    ..item.items.map(((label, value)) => (text(muted, label), value)).flatten(),
  ))
} else if item.kind == "headline" {
  let size = if item.items.any(((_, value, _)) => value.len() * item.items.len() > 44) { 14pt } else { 19pt }
  block(spacing: 1.3em, grid(
    columns: item.items.map(_ => 1fr),
    gutter: 6pt,
    inset: 9pt,
    fill: pale-green,
    ..item.items.map(((label, value, unit)) => stack(
      spacing: 7pt,
      text(9pt, muted, label),
      text(size, green, value),
      text(8.5pt, muted, unit),
    )),
  ))
} else if item.kind == "figure" {
  block(breakable: false, above: 1.4em, below: 1.3em, {
    caption(item.caption)
    image(bytes(item.svg), format: "svg", width: 100%, alt: item.caption)
    note(item.note)
  })
} else {
  block(breakable: not item.on_one_page, above: 1.4em, below: 1.3em, {
    caption(item.caption)
    rows(item)
    note(item.note)
  })
}

#genre(report.genre)
#block(above: 0.9em, below: 0.9em, text(if report.title.len() > 44 { 20pt } else { 24pt }, report.title))
#block(below: 1.1em, line(length: 100%, stroke: 1.2pt + green))
#for item in report.opening { show-block(item) }

#if report.contents_title != "" {
  block(breakable: false, above: 1.8em, {
    set text(9.5pt)
    genre(report.contents_title)
    context {
      let entries = query(heading).enumerate(start: 1).map(((number, section)) => (
        text(muted, str(number)),
        link(section.location(), section.body),
        str(section.location().page()),
      ))
      let half(entries) = grid(columns: (1.8em, 1fr, 2em), align: (left, left, right), row-gutter: 0.6em, ..entries.flatten())
      grid(columns: (1fr, 1fr), gutter: 3em, ..entries.chunks(calc.ceil(entries.len() / 2)).map(half))
    }
  })
}

#for section in report.sections {
  heading(section.title)
  for item in section.blocks { show-block(item) }
}
