//! Drawing source lines. The renderer sees only short, printable copies of them.

use std::ops::Range;

use annotate_snippets::{Annotation, AnnotationKind, Group, Level, Renderer, Snippet};

use super::hints::Hint;
use super::place::Place;
use super::wrapping::wrapped;

/// How many bytes are shown of the marked text, and on each side of it.
const REACH: usize = 60;
const CUT: &str = "...";

/// The line of `place` with its token underlined, and the hint.
pub(super) fn render(place: &Place, hint: Option<&Hint>, is_coloured: bool) -> String {
    let mut marks = vec![(place.range.clone(), AnnotationKind::Primary, None)];
    if let Some((range, label)) = hint.and_then(|hint| hint.related.clone()) {
        if range == place.range {
            marks[0].2 = Some(label);
        } else {
            marks.push((range, AnnotationKind::Context, Some(label)));
        }
    }
    marks.sort_by_key(|(range, ..)| range.start);
    let (first, last) = (&marks[0].0, &marks[marks.len() - 1].0);
    let both = first.start..last.end.max(first.end);
    let share_a_line = both.len() <= REACH && !place.text[both.clone()].contains(&b'\n');
    let mut group = Group::with_level(Level::ERROR);
    for marks in marks.chunks(if share_a_line { 2 } else { 1 }) {
        let focus = if share_a_line { both.clone() } else { marks[0].0.clone() };
        let line = Line::around(place.text, focus);
        let annotations: Vec<Annotation> = marks
            .iter()
            .map(|(range, kind, label)| kind.span(line.span(range)).label(*label))
            .collect();
        let snippet = Snippet::source(line.shown()).line_start(line.number());
        group = group.element(snippet.annotations(annotations));
    }
    if let Some(hint) = hint {
        let lines = hint.text.lines().map(|line| wrapped(&printable(line.as_bytes()), 68, ""));
        let text = lines.collect::<String>().trim_end().to_owned();
        group = group.element(Level::HELP.with_name("hint").message(text));
    }
    let renderer = if is_coloured { Renderer::styled() } else { Renderer::plain() };
    // The line is cut already, so the renderer must not cut it again.
    let drawing = renderer.term_width(16 * REACH).render(&[group]);
    drawing.lines().flat_map(|line| ["    ", line.trim_end(), "\n"]).collect()
}

/// The part of a line that is shown.
struct Line<'a> {
    text: &'a [u8],
    window: Range<usize>,
}

impl Line<'_> {
    /// The line on which `focus` ends.
    fn around(text: &[u8], focus: Range<usize>) -> Line<'_> {
        let is_inside_character = |at: usize| text.get(at).is_some_and(|byte| byte & 0xC0 == 0x80);
        let boundary =
            |at: usize| (at..at + 3).find(|&at| !is_inside_character(at)).unwrap_or(at + 3);
        let earliest = focus.start.max(focus.end.saturating_sub(REACH)).saturating_sub(REACH);
        let earliest = if earliest == 0 { 0 } else { boundary(earliest) };
        let latest = boundary(focus.end + REACH).min(text.len());
        let before = text[earliest..focus.end].iter().rposition(|&byte| byte == b'\n');
        let after = text[focus.end..latest].iter().position(|&byte| byte == b'\n');
        let start = before.map_or(earliest, |index| earliest + index + 1);
        Line { text, window: start..after.map_or(latest, |index| focus.end + index) }
    }

    fn number(&self) -> usize {
        1 + self.text[..self.window.start].iter().filter(|&&byte| byte == b'\n').count()
    }

    /// What is shown up to the byte at `offset`.
    fn shown_before(&self, offset: usize) -> String {
        let Range { start, end } = self.window;
        let is_cut = self.text[..start].last().is_some_and(|&byte| byte != b'\n');
        let head = printable(&self.text[start..offset.clamp(start, end)]);
        if is_cut { format!("{CUT}{head}") } else { head }
    }

    fn shown(&self) -> String {
        let is_cut = self.text.get(self.window.end).is_some_and(|&byte| byte != b'\n');
        self.shown_before(self.window.end) + if is_cut { CUT } else { "" }
    }

    /// Where `range` of the text is in [`Line::shown`].
    fn span(&self, range: &Range<usize>) -> Range<usize> {
        let shown = self.shown();
        let place = |offset| shown.floor_char_boundary(self.shown_before(offset).len());
        place(range.start)..place(range.end)
    }
}

/// The text without anything that a terminal would obey.
fn printable(bytes: &[u8]) -> String {
    let mut text = String::new();
    for character in String::from_utf8_lossy(bytes).chars() {
        match character {
            '\t' => text.push_str("    "),
            // Unicode has a picture of each of these.
            '\0'..' ' => text.extend(char::from_u32(0x2400 + u32::from(character))),
            '\x7f'..='\u{9f}' | '\u{202a}'..='\u{202e}' | '\u{2066}'..='\u{2069}' => {
                text.push(char::REPLACEMENT_CHARACTER);
            }
            _ => text.push(character),
        }
    }
    text
}
