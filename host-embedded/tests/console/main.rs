//! The console, as a person at a terminal sees it.

#[path = "../board/mod.rs"]
mod board;
mod editing;
mod limits;
mod ports;
mod running;

use board::{Board, Flash};
use min_embedded::Activity;

const ENDLESS: &str = "(true) () while\r";

impl Board {
    fn at_prompt() -> Board {
        let mut board = Board::new(&Flash::default(), min_core::Vm::builder);
        assert_eq!(board.type_in(""), "min shell v0.29.1\n$ ");
        board
    }

    /// Types, and gives what the terminal shows once the console has no more to do at once.
    fn type_in(&mut self, keys: impl AsRef<[u8]>) -> String {
        self.send(keys.as_ref());
        let has_settled = (0..1_000_000).any(|_| self.poll() != Activity::Busy);
        assert!(has_settled, "the console stays busy");
        self.screen()
    }

    /// What a command prints between its own line and the next prompt.
    fn run(&mut self, command: &str) -> String {
        let screen = self.type_in(format!("{command}\r"));
        let output =
            screen.strip_prefix(&format!("{command}\n")).and_then(|rest| rest.strip_suffix("$ "));
        output.unwrap_or_else(|| panic!("the screen shows {screen:?}")).trim_end().into()
    }

    fn stays(&mut self, activity: Activity, polls: usize) {
        assert!((0..polls).all(|_| self.poll() == activity), "{}", self.screen());
    }

    /// Draws the output since the last call. Only the last row keeps the blanks before its cursor.
    fn screen(&mut self) -> String {
        let output = String::from_utf8(self.line.output.take().into()).unwrap();
        let (mut screen, mut row, mut column) = (String::new(), Vec::new(), 0_usize);
        for letter in output.replace("\x1b[K", "\x1b").chars() {
            match letter {
                '\x08' => column = column.checked_sub(1).expect("the cursor has left the row"),
                '\r' => column = 0,
                '\x1b' => row.truncate(column),
                '\n' => {
                    assert_eq!(column, 0, "LF without CR");
                    screen += String::from_iter(row.drain(..)).trim_end();
                    screen.push('\n');
                }
                _ => {
                    row.splice(column..row.len().min(column + 1), [letter]);
                    column += 1;
                }
            }
        }
        let (before, after) = row.split_at(column);
        screen + &String::from_iter(before) + String::from_iter(after).trim_end()
    }
}
