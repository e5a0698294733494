//! What the tests need to know of a Markdown file.

use std::fs;

use pulldown_cmark::{CodeBlockKind, Event, Options, Parser, Tag, TagEnd};
use walkdir::{DirEntry, WalkDir};

use crate::repository;

#[derive(Default)]
pub struct Page {
    /// From the top of the repository.
    pub path: String,
    pub blocks: Vec<Block>,
    pub links: Vec<Link>,
    pub headings: Vec<String>,
}

pub struct Block {
    pub line: usize,
    /// What follows the opening fence. An indented block has none.
    pub label: String,
    pub text: String,
}

pub struct Link {
    pub line: usize,
    pub target: String,
}

impl Page {
    /// Every page of the repository.
    pub fn all() -> Vec<Page> {
        let is_source = |entry: &DirEntry| {
            let name = entry.file_name().to_string_lossy();
            entry.depth() == 0 || !(name == "target" || name.starts_with('.'))
        };
        let entries = WalkDir::new(repository()).sort_by_file_name().into_iter();
        let paths = entries.filter_entry(is_source).map(|entry| entry.unwrap().into_path());
        let pages = paths.filter(|path| path.extension().is_some_and(|end| end == "md"));
        let pages = Vec::from_iter(pages.map(|path| {
            let name = path.strip_prefix(repository()).unwrap().to_str().unwrap();
            Page::parse(name, &fs::read_to_string(&path).unwrap())
        }));
        assert!(pages.iter().any(|page| page.path == "docs/tutorial.md"), "the manual is missing");
        pages
    }

    pub fn parse(path: &str, markdown: &str) -> Page {
        let mut page = Page { path: path.into(), ..Page::default() };
        // Since the start of the last heading or block.
        let mut text = String::new();
        for (event, range) in Parser::new_ext(markdown, Options::ENABLE_TABLES).into_offset_iter() {
            let line = || markdown[..range.start].matches('\n').count() + 1;
            match event {
                Event::Text(piece) | Event::Code(piece) => text += &piece,
                Event::Start(Tag::Heading { .. }) => text.clear(),
                Event::End(TagEnd::Heading(_)) => page.headings.push(text.clone()),
                Event::Start(Tag::CodeBlock(kind)) => {
                    text.clear();
                    let label = match kind {
                        CodeBlockKind::Fenced(label) => label.into_string(),
                        CodeBlockKind::Indented => String::new(),
                    };
                    page.blocks.push(Block { line: line(), label, text: String::new() });
                }
                Event::End(TagEnd::CodeBlock) => page.blocks.last_mut().unwrap().text += &text,
                Event::Start(Tag::Link { dest_url, .. } | Tag::Image { dest_url, .. }) => {
                    page.links.push(Link { line: line(), target: dest_url.into_string() });
                }
                _ => {}
            }
        }
        page
    }
}
