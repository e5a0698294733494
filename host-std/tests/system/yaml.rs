//! YAML against PyYAML, on generated text. This needs `python3` with the module `yaml`.

use std::collections::BTreeMap;

use min_core::{Dict, Str, Value, Vm};

use crate::Scratch;

type Map = BTreeMap<String, String>;

/// `text()` is rich in what YAML gives a meaning to. `read()` gives `None` for invalid YAML.
const PRELUDE: &str = r##"
import json, random, re, yaml
dice = random.Random(1)
SIGNS = [*"ab7 \t:#-?,[]{}&*!|>'\"%@`=~\\", ": ", " #", "- ", "---", "...", "--- ", "<<", "é", "😀"]
CONTROLS = [*"\n\r\0\x1a\x1b\x7f\x80\x85\x9f\xa0\u2028\u2029\ufeff\ufffe\uffff"]
def text(pieces: list[str]) -> str:
    return "".join(dice.choices(pieces, k=dice.randrange(5)))
def maps(count: int) -> list[dict[str, str]]:
    pieces = SIGNS + CONTROLS
    return [{text(pieces): text(pieces) for _ in range(3)} for _ in range(count)]
def read(document: str) -> object:
    try:
        events = list(yaml.parse(document, yaml.BaseLoader))
        if any(getattr(event, "anchor", None) or getattr(event, "tag", None) for event in events):
            return "marked"
        return yaml.load(document, yaml.BaseLoader) or {}
    except yaml.YAMLError:
        return None
"##;

fn python<T: serde::de::DeserializeOwned>(scratch: &Scratch, expression: &str) -> T {
    scratch.write("oracle.py", format!("{PRELUDE}\nprint(json.dumps({expression}))"));
    serde_json::from_str(&scratch.run("python3", &["oracle.py"])).unwrap()
}

fn string(bytes: &[u8]) -> String {
    String::from_utf8(bytes.to_vec()).unwrap()
}

fn to_yaml(map: &Map) -> String {
    let (mut vm, mut dict) = (Vm::new(), Dict::new());
    for (key, value) in map {
        dict.insert(&key.as_bytes().into(), Str::from(value.as_bytes()).into(), vm.budget())
            .unwrap();
    }
    vm.push(Value::from(dict)).unwrap();
    vm.eval("to-yaml").unwrap();
    string(vm.pop().unwrap().as_str().unwrap())
}

fn from_yaml(document: &str) -> Option<Map> {
    let mut vm = Vm::new();
    vm.push(Value::from(Str::from(document.as_bytes()))).unwrap();
    vm.eval("from-yaml").ok()?;
    let dict = vm.pop().unwrap();
    let entries = dict.as_dict().unwrap().iter();
    Some(entries.map(|(key, value)| (string(key), string(value.as_str().unwrap()))).collect())
}

#[test]
fn pyyaml_and_we_read_what_we_write() {
    let scratch = Scratch::new();
    let mut maps: Vec<Map> = python(&scratch, "maps(4000)");
    for key in ["k".repeat(1024), "k".repeat(1025), "\0".repeat(200), "é".repeat(2000)] {
        for value in ["", "v", "#"] {
            maps.push([(key.clone(), value.into()), ("z".into(), key.clone())].into());
            maps.push([(key.clone(), value.into())].into());
        }
    }
    let documents: Vec<_> = maps.iter().map(to_yaml).collect();
    scratch.write("documents", serde_json::to_string(&documents).unwrap());
    let theirs: Vec<serde_json::Value> =
        python(&scratch, "[read(document) for document in json.load(open('documents', 'rb'))]");
    assert_eq!(theirs.len(), maps.len());
    for ((map, document), theirs) in maps.iter().zip(&documents).zip(theirs) {
        assert_eq!(theirs, serde_json::json!(map), "{document:?}");
        assert_eq!(from_yaml(document).as_ref(), Some(map), "{document:?}");
    }
}

#[test]
fn a_typed_reader_changes_only_plain_numbers_and_booleans() {
    let scratch = Scratch::new();
    let words = "2001-13-45|2001-12-14|2001-12-14t21:59:43.10-05:00|2001-12-14 21:59:43 Z|yes|No|ON|\
        off|y|N|~|null|NULL|True|FALSE|1:30|-1:30.5|.inf|-.Inf|+.INF|.NaN|<<|=|0x1F|0b_|0o7|1_0|1e3";
    let mut texts: Vec<String> = words.split('|').map(Into::into).collect();
    for text in &texts {
        let document = to_yaml(&[(text.clone(), text.clone())].into());
        assert_eq!(document, format!("{text:?}: {text:?}"));
    }
    for text in ["true", "false", "-1.5", "1.2.3", "3 pears", "-n", "./x", "_", "nobody"] {
        assert_eq!(to_yaml(&[("k".into(), text.into())].into()), format!("k: {text}"));
    }
    let generated = r#"[t for _ in range(9000)
        if not re.fullmatch(r"[-+]?[0-9.]*", t := text([*"019+-._:xbe", "0x", "e+1", "inf", "2001-01-"]))]"#;
    texts.extend(python::<Vec<String>>(&scratch, generated));
    let map: Map = texts.into_iter().map(|text| (text.clone(), text)).collect();
    scratch.write("document", to_yaml(&map));
    assert_eq!(python::<Map>(&scratch, "yaml.safe_load(open('document'))"), map);
}

#[test]
fn we_read_the_one_line_entries_of_pyyaml() {
    let written = r#"[(m, yaml.dump(m, width=9999, default_style='"')) for m in maps(1000)]"#;
    for (map, document) in python::<Vec<(Map, String)>>(&Scratch::new(), written) {
        assert_eq!(from_yaml(&document), Some(map), "{document:?}");
    }
}

#[test]
fn valid_yaml_is_read_rightly_or_refused() {
    // Left out is what we read otherwise on purpose: `k: #fff`, `k:v` and an indented first `---`.
    let generated = r#"[
        (document, theirs)
        for _ in range(40_000)
        for lines in [[text(SIGNS) + ": " + text(SIGNS) for _ in range(dice.randint(1, 2))]]
        for document in ["\n".join(lines)]
        if not re.search(r":\s+#\S|:\S|^\s+(---|\.\.\.)", document) and (theirs := read(document)) is not None
    ]"#;
    let (mut read, mut misread) = (0, Vec::new());
    for (document, theirs) in python::<Vec<(String, serde_json::Value)>>(&Scratch::new(), generated)
    {
        match from_yaml(&document) {
            Some(ours) if serde_json::json!(ours) == theirs => read += 1,
            Some(ours) => misread.push(format!("{document:?} is {theirs}, not {ours:?}")),
            None => {}
        }
    }
    assert!(misread.is_empty(), "{}", misread.join("\n"));
    assert!(read > 1000, "only {read} were read");
}
