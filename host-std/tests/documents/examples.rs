//! The blocks of code in the README and in `docs/`. Each is checked as its label says, and one
//! without a known label fails, so that no example is passed over by mistake.

use std::fs;
use std::os::unix::fs::symlink;
use std::path::Path;

use crate::page::{Block, Page};
use crate::scratch_shell::shell_in;
use crate::{assert_none, board, repository};

type Verdict = Result<(), String>;

#[test]
fn every_example_does_what_its_page_says() {
    let is_manual = |page: &&Page| page.path == "README.md" || page.path.starts_with("docs/");
    assert_none(Page::all().iter().filter(is_manual).flat_map(faults));
}

#[test]
fn a_wrong_or_unlabelled_block_is_found() {
    let blocks = [
        "    1 puts!",
        "```\n1 puts!\n```",
        "```text\n1 puts!\n```",
        "```min\n1 puts! ; prints 2\n```",
        "```min\n1 puts!\n```",
        "```min\nnowhere\n```",
        "```min\n1 ; fails with Undefined\n```",
        "```min\npop ; fails with Undefined\n```",
        "```min file=unused.min\n1\n```",
        "```console\n$ min -e '1 puts!'\n2\n```",
        "```console\n$ min -e '3 exit'\n```",
        "```console\nmin -e 1\n```",
        "```text shell\n[/tmp]$ 1\n{1} -> 2\n```",
        "```text board\n$ 1\n{1} -> 2\n```",
        "```text from=LICENSE\nNo such line\n```",
        "```text tested-in=LICENSE\n1\n```",
        "```rust\nfn main() {}\n```",
        "```sh\ncargo build && min -e 1\n```",
    ];
    for block in blocks {
        let faults = faults(&Page::parse("docs/new.md", &format!("# New\n\n{block}\n")));
        assert!(matches!(&faults[..], [fault] if fault.starts_with("docs/new.md:3: ")), "{block}");
    }
}

/// The blocks of a page share a scratch folder, which is also their home.
fn faults(page: &Page) -> Vec<String> {
    let scratch = tempfile::tempdir().unwrap();
    let folder = scratch.path().canonicalize().unwrap();
    // Commands find `min.h` by its path from the top of the repository.
    symlink(repository().join("host-embedded"), folder.join("host-embedded")).unwrap();
    let fault = |block: &Block| {
        let cause = check(page, block, &folder).err()?;
        Some(format!("{}:{}: {cause}", page.path, block.line))
    };
    page.blocks.iter().filter_map(fault).collect()
}

fn check(page: &Page, block: &Block, folder: &Path) -> Verdict {
    let text = &block.text;
    match Vec::from_iter(block.label.split([' ', '=']))[..] {
        ["min"] => program(text, folder),
        ["console"] => commands(text, folder),
        ["text", "shell"] => shell_transcript(text, folder),
        ["text", "board"] => board_transcript(text, folder),
        [_, "file", name] => file(name, page, block, folder),
        [_, "from", path] => excerpt(text, path),
        [_, "tested-in", path] => read_by_one_of(&[path], page),
        ["rust" | "rust,no_run"] => {
            read_by_one_of(&["host-std/src/lib.rs", "host-embedded/src/lib.rs"], page)
        }
        ["sh"] => free_of_min(text),
        ["c" | "ld" | "python" | "toml"] | ["text", "syntax"] => Ok(()),
        _ => Err("this block needs one of the labels in docs/contributing.md".into()),
    }
}

fn program(text: &str, folder: &Path) -> Verdict {
    let after = |mark| text.lines().filter_map(move |line| Some(line.split_once(mark)?.1));
    fs::write(folder.join("example.min"), text).unwrap();
    // At this level a report does not quote the source, which has the very text that is looked for.
    let run = shell_in(folder, "min --log warn example.min");
    let ends_as_told = match after("; fails with ").next() {
        Some(message) => run.code == Some(1) && run.stderr.contains(message),
        None => run.code == Some(0) && run.stderr.is_empty(),
    };
    if !ends_as_told {
        return Err(format!("it ends with the code {:?}\n{}", run.code, run.stderr));
    }
    same(&run.stdout, &String::from_iter(after("; prints ").flat_map(|line| [line, "\n"])))
}

fn commands(text: &str, folder: &Path) -> Verdict {
    let mut screen = String::new();
    for command in text.lines().filter_map(|line| line.strip_prefix("$ ")) {
        let run = shell_in(folder, &format!("exec 2>&1; {command}"));
        if run.code != Some(0) && run.stdout.is_empty() {
            return Err(format!("`{command}` ends with the code {:?}", run.code));
        }
        screen += &format!("$ {command}\n{}", run.stdout);
        if !screen.ends_with('\n') {
            screen.push('\n');
        }
    }
    same(&screen, text)
}

fn typed_after<'a>(prompt: &str, line: &'a str) -> Option<&'a str> {
    line.strip_prefix(prompt).or(line.strip_prefix("... "))
}

/// The shell reads from a file here, so what is typed does not show.
fn shell_transcript(text: &str, folder: &Path) -> Verdict {
    const PROMPT: &str = "[/tmp]$ ";
    let (mut input, mut expected) = (String::new(), String::new());
    for line in text.split_inclusive('\n') {
        let typed = typed_after(PROMPT, line).unwrap_or_default();
        input += typed;
        expected += line.strip_suffix(typed).unwrap();
    }
    fs::write(folder.join("typed"), input).unwrap();
    let shown = shell_in(folder, "min -j < typed 2>&1").stdout;
    let shown = shown.replace(folder.to_str().unwrap(), "/tmp");
    same(shown.trim_end(), (expected + PROMPT).trim_end())
}

fn board_transcript(text: &str, folder: &Path) -> Verdict {
    let typed = text.lines().filter_map(|line| typed_after("$ ", line));
    same(&board::screen(folder, typed), &format!("{text}$ "))
}

fn file(name: &str, page: &Page, block: &Block, folder: &Path) -> Verdict {
    fs::write(folder.join(name), &block.text).unwrap();
    let stem = name.trim_end_matches(".min");
    let is_used = page.blocks.iter().any(|user| user.line > block.line && user.text.contains(stem));
    is_used.then_some(()).ok_or(format!("no later block uses {name}"))
}

fn excerpt(text: &str, path: &str) -> Verdict {
    let unindented = |text: &str| Vec::from_iter(text.lines().map(str::trim_start)).join("\n");
    let is_there = unindented(&read(path)?).contains(&unindented(text));
    is_there.then_some(()).ok_or(format!("{path} does not have these lines"))
}

fn read_by_one_of(tests: &[&str], page: &Page) -> Verdict {
    let is_read = tests.iter().any(|test| read(test).is_ok_and(|code| code.contains(&page.path)));
    is_read.then_some(()).ok_or(format!("this page is not read by {}", tests.join(" or ")))
}

/// A command that could run here must not hide among those that need cargo, QEMU or a board.
fn free_of_min(text: &str) -> Verdict {
    let runs_min = |command: &&str| {
        matches!(command.split_whitespace().next(), Some("min" | "litemin"))
            && !command.contains("--device")
    };
    let command = text.split(['\n', '&', '|', ';']).find(runs_min);
    command.map_or(Ok(()), |command| Err(format!("`{}` needs a `console` block", command.trim())))
}

fn read(path: &str) -> Result<String, String> {
    fs::read_to_string(repository().join(path)).map_err(|error| format!("{path}: {error}"))
}

fn same(actual: &str, expected: &str) -> Verdict {
    (actual == expected).then_some(()).ok_or(format!("expected\n{expected}\nbut got\n{actual}"))
}
