//! Links within the repository.

use crate::page::Page;
use crate::{assert_none, repository};

#[test]
fn every_link_leads_to_a_file_or_heading() {
    let pages = Page::all();
    assert_none(pages.iter().flat_map(|page| broken_links(page, &pages)));
}

#[test]
fn the_readme_names_every_page_of_the_manual() {
    let pages = Page::all();
    let readme = pages.iter().find(|page| page.path == "README.md").unwrap();
    let topics = pages.iter().filter(|page| page.path.rsplit_once('/').unzip().0 == Some("docs"));
    let unnamed = topics.filter(|page| readme.links.iter().all(|link| link.target != page.path));
    assert_none(unnamed.map(|page| format!("README.md has no link to {}", page.path)));
}

#[test]
fn a_broken_link_is_found() {
    let text = "# `a` b, c\n[1](#a-b-c) [2](../LICENSE)\n[3](#a)\n[4](gone.md)\n[5](shell.md#gone)";
    let faults = broken_links(&Page::parse("docs/new.md", text), &Page::all());
    let expected = [
        "docs/new.md:3: `#a` leads nowhere",
        "docs/new.md:4: `gone.md` leads nowhere",
        "docs/new.md:5: `shell.md#gone` leads nowhere",
    ];
    assert_eq!(faults, expected);
}

fn broken_links(page: &Page, pages: &[Page]) -> Vec<String> {
    let local = page.links.iter().filter(|link| !link.target.contains("://"));
    let broken = local.filter(|link| !leads_somewhere(page, &link.target, pages));
    broken
        .map(|link| format!("{}:{}: `{}` leads nowhere", page.path, link.line, link.target))
        .collect()
}

fn leads_somewhere(from: &Page, target: &str, pages: &[Page]) -> bool {
    let (file, anchor) = target.split_once('#').unwrap_or((target, ""));
    let has_anchor = |page: &Page| page.headings.iter().any(|heading| anchor_of(heading) == anchor);
    if file.is_empty() {
        return has_anchor(from);
    }
    let Ok(path) = repository().join(&from.path).with_file_name(file).canonicalize() else {
        return false;
    };
    let is_target = |page: &Page| repository().join(&page.path).canonicalize().unwrap() == path;
    anchor.is_empty() || pages.iter().any(|page| is_target(page) && has_anchor(page))
}

/// By the rule of GitHub and GitLab.
fn anchor_of(heading: &str) -> String {
    let is_kept = |letter: &char| letter.is_alphanumeric() || "-_".contains(*letter);
    heading.to_lowercase().replace(' ', "-").chars().filter(is_kept).collect()
}
