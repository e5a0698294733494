//! Makes `docs/reference/` from the operator tables of each profile's interpreter.

use std::collections::{BTreeMap, BTreeSet};
use std::{env, fs};

use min_core::{Builder, Library, Op};

use crate::{assert_none, board, repository};

const REGENERATE: &str = "MIN_REGENERATE=1 cargo test -p min-lang --test documents reference";

/// The index is written by hand down to this line.
const NOTICE: &str = "<!-- The rest of this page is generated from the operator tables. -->";

/// Each cargo feature of a board, and one operator of the table that it adds. This build has them
/// all, so `host-embedded/tests/reference.rs` checks the pages against a build with none.
const FEATURES: [(&str, &str); 4] =
    [("crypto", "sha256"), ("json", "to-json"), ("math", "sqrt"), ("regex", "match")];

#[test]
fn the_reference_is_current() {
    let folder = repository().join("docs/reference");
    let read = |name: &str| fs::read_to_string(folder.join(name)).unwrap_or_default();
    let reference = Reference::of_all_profiles();
    let mut pages = reference.module_pages();
    let index = read("README.md");
    let (guide, _) = index.split_once(NOTICE).expect("restore docs/reference/README.md from git");
    pages.insert("README.md".into(), format!("{guide}{NOTICE}\n{}", reference.index()));

    let files = fs::read_dir(&folder).unwrap().map(|entry| entry.unwrap().file_name());
    let files = files.map(|name| name.into_string().unwrap()).filter(|name| name.ends_with(".md"));
    let mut faults = Vec::new();
    for name in BTreeSet::from_iter(files.chain(pages.keys().cloned())) {
        let path = folder.join(&name);
        let fault = match (pages.get(&name), env::var_os("MIN_REGENERATE").is_some()) {
            (Some(page), _) if *page == read(&name) => continue,
            (Some(page), true) => fs::write(path, page).err().map(|_| "cannot be written"),
            (None, true) => fs::remove_file(path).err().map(|_| "cannot be removed"),
            (Some(_), false) => Some(if path.exists() { "is stale" } else { "is missing" }),
            (None, false) => Some("is left over"),
        };
        faults.extend(fault.map(|fault| format!("{name} {fault}: run `{REGENERATE}`")));
    }
    assert_none(faults);
}

#[derive(Default)]
struct Reference {
    modules: BTreeMap<&'static str, Module>,
}

#[derive(Default)]
struct Module {
    description: &'static str,
    /// By whether it is a sigil, and then by name.
    entries: BTreeMap<(bool, &'static str), Entry>,
}

struct Entry {
    op: &'static Op,
    profiles: Vec<String>,
}

impl Reference {
    fn of_all_profiles() -> Reference {
        let scratch = tempfile::tempdir().unwrap();
        let mut reference = Reference::default();
        reference.add(min_lang::desktop(), |_| "min".into());
        reference.add(min_lang::lite(), |_| "litemin".into());
        reference.add(board::interpreter(scratch.path()), |table| {
            let has = |name| table.ops().iter().any(|op| op.name() == name);
            let feature = FEATURES.iter().find(|(_, operator)| has(*operator));
            feature.map_or("board".into(), |(feature, _)| format!("board+{feature}"))
        });
        reference
    }

    fn add(&mut self, interpreter: Builder, profile: fn(&Library) -> String) {
        for table in interpreter.build().libraries() {
            let module = self.modules.entry(table.name()).or_default();
            if !table.description().is_empty() {
                module.description = table.description();
            }
            for op in table.ops() {
                let entry = module.entries.entry((op.is_sigil(), op.name()));
                entry.or_insert(Entry { op, profiles: Vec::new() }).profiles.push(profile(table));
            }
        }
    }

    fn entries(&self) -> impl Iterator<Item = (&str, &Entry)> {
        let modules = self.modules.iter();
        modules.flat_map(|(name, module)| module.entries.values().map(move |entry| (*name, entry)))
    }

    fn index(&self) -> String {
        let mut text = String::from("\n## Modules\n\n| module | what it has |\n| --- | --- |\n");
        for (name, module) in &self.modules {
            text += &row([link(name), prose(module.description())]);
        }
        text += "\n## Sigils\n\n| sigil | module | what it does |\n| --- | --- | --- |\n";
        for (module, entry) in self.entries().filter(|(_, entry)| entry.op.is_sigil()) {
            text += &row([spelling(entry.op), link(module), prose(entry.op.description())]);
        }
        text
    }

    fn module_pages(&self) -> BTreeMap<String, String> {
        let page = |(name, module): (&&str, &Module)| {
            let mut text = format!(
                "<!-- Generated from the operator tables by `{REGENERATE}`. -->\n\n\
                 # `{name}`\n\n{}\n\n[The index](README.md) tells how to read this table.\n\n\
                 | name | signature | description and examples | profiles |\n\
                 | --- | --- | --- | --- |\n",
                prose(module.description())
            );
            text.extend(module.entries.values().map(|entry| self.row_of(entry)));
            (format!("{name}.md"), text)
        };
        self.modules.iter().map(page).collect()
    }

    fn row_of(&self, Entry { op, profiles }: &Entry) -> String {
        let mut description = prose(op.description());
        for example in op.examples() {
            description += &format!("<br>{} → {}", code(example.code), code(example.stack));
        }
        let is_everywhere = *profiles == ["min", "litemin", "board"];
        let profiles = if is_everywhere { "all".into() } else { profiles.join(", ") };
        row([spelling(op), code(&self.signature(op)), description, profiles])
    }

    /// An alias has that of its target.
    fn signature(&self, op: &Op) -> String {
        let Some(target) = op.alias_of() else { return op.signature() };
        let mut operators = self.entries().map(|(_, entry)| entry.op);
        self.signature(operators.find(|op| !op.is_sigil() && op.name() == target).unwrap())
    }
}

impl Module {
    /// `lang` is no module that a program can see, so its tables have none.
    fn description(&self) -> &'static str {
        match self.description {
            "" => "The language itself: names, scopes, control flow, errors, types, JSON and YAML.",
            text => text,
        }
    }
}

fn spelling(op: &Op) -> String {
    code(&format!("{}{}", op.name(), if op.is_sigil() { "…" } else { "" }))
}

fn link(module: &str) -> String {
    format!("[`{module}`]({module}.md)")
}

fn row<const N: usize>(cells: [String; N]) -> String {
    format!("| {} |\n", cells.map(|cell| cell.replace('|', "\\|")).join(" | "))
}

/// A row has one line, so a line feed is shown as its escape.
fn code(text: &str) -> String {
    let text = text.replace('\n', "\\n");
    if text.contains('`') { format!("`` {text} ``") } else { format!("`{text}`") }
}

/// Keeps a description's code spans, and escapes what else Markdown would take for markup.
fn prose(text: &str) -> String {
    let (mut escaped, mut is_code) = (String::new(), false);
    for letter in text.chars() {
        is_code ^= letter == '`';
        if !is_code && "\\*_<[$".contains(letter) {
            escaped.push('\\');
        }
        escaped.push(letter);
    }
    escaped
}
