//! Breaking prose into lines.

/// `text` in lines of about `width` characters, each after `indent` and with its line feed.
pub(crate) fn wrapped(text: &str, width: usize, indent: &str) -> String {
    let (mut lines, mut column) = (String::new(), 0);
    for word in text.split(' ').filter(|word| !word.is_empty()) {
        let length = word.chars().count();
        if column > 0 && column + 1 + length > width {
            lines.push('\n');
            column = 0;
        }
        lines.extend([if column == 0 { indent } else { " " }, word]);
        column += length + usize::from(column > 0);
    }
    lines + "\n"
}
