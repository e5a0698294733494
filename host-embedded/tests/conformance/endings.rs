//! How a program has ended on a board, in the terms of the conformance suite.

use min_conformance::{Ending, text_of};
use min_embedded::protocol;

pub fn of_case(ending: protocol::Ending) -> Ending {
    match ending {
        protocol::Ending::Finished(stack) => {
            let items = Vec::from_iter(stack.iter().map(|item| text_of(&item.text)));
            Ending::Stack(format!("({})", items.join(" ")))
        }
        protocol::Ending::Exited(code) => Ending::Exit(code.into()),
        protocol::Ending::Failed(failure) => match &*failure.kind {
            "interrupt" => Ending::Crash("timed out".into()),
            "syntax" if failure.file == b"case.min" => Ending::Error("syntax".into()),
            _ => Ending::Error(failure.name),
        },
    }
}
