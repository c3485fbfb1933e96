"""Reading a report back as a person would."""

from html.parser import HTMLParser
from pathlib import Path

from pypdf import PdfReader


class Report(HTMLParser):
    """A page's visible text, its headline figures, and its tables as dictionaries by heading."""

    def __init__(self, path):
        super().__init__()
        self.path, self.tags, self.words, self.tables = Path(path), set(), [], {}
        self.headline, self.notices, self.charts = {}, [], []
        self._open, self._rows, self._in_headline = [], None, False
        self.feed(self.path.read_text(encoding="utf-8"))

    def handle_starttag(self, tag, attributes):
        attributes = dict(attributes)
        self.tags.add(tag)
        if tag not in ("meta", "link"):
            self._open.append((tag, attributes.get("class") or "", len(self.words)))
        if tag == "table":
            self._rows = []
            self.tables.setdefault(attributes["data-table"], []).append(self._rows)
        elif tag == "tr":
            self._rows.append([])
        elif tag == "dl":
            self._in_headline = attributes["class"] == "headline"

    def handle_endtag(self, _):
        tag, style, start = self._open.pop()
        text = "".join(self.words[start:]).strip()
        if tag in ("td", "th"):
            self._rows[-1].append(text)
        elif tag == "dt":
            self._label = text
        elif tag == "dd" and self._in_headline and not style:
            self.headline[self._label] = text
        elif style.startswith("notice"):
            self.notices.append(text)
        elif tag == "svg":
            self.charts.append(self.words[start:])

    def handle_data(self, text):
        if not self._open or self._open[-1][0] != "style":
            self.words.append(text)

    @property
    def text(self):
        return " ".join(self.words)

    def table(self, name, index=0):
        headings, *rows = self.tables[name][index]
        return [dict(zip(headings, row, strict=True)) for row in rows]

    @property
    def pdf_pages(self):
        return [squeezed(page.extract_text()) for page in PdfReader(self.path.with_suffix(".pdf")).pages]

    def pdf_has(self, text):
        return squeezed(text) in "".join(self.pdf_pages)


def squeezed(text):
    """Without the spaces and line breaks, which depend on the layout."""
    return "".join(text.replace("\u200b", "").split())


def english(text):
    return float(text.replace(",", ""))


def spanish(text):
    assert "." not in text
    return float(text.replace("\u00a0", "").replace(",", "."))
