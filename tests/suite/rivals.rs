//! Runs Konclude and FaCT++ on what `ctl export` writes, for the differential test and the benchmark.

use std::collections::{BTreeMap, BTreeSet};
use std::path::Path;
use std::process::Command;
use std::time::Instant;

/// For each concept name, the names at or above it, or only `bottom`. None for an inconsistent knowledge base.
pub type Subsumers = Option<BTreeMap<String, BTreeSet<String>>>;

#[derive(Clone, Copy, Debug, PartialEq)]
pub enum Rival {
    Konclude,
    Fact,
}

impl Rival {
    pub fn installed() -> Vec<Rival> {
        let is_on_path = |program: &str| {
            std::env::split_paths(&std::env::var_os("PATH").unwrap_or_default())
                .any(|folder| folder.join(program).exists())
        };
        [(Rival::Konclude, "Konclude"), (Rival::Fact, "FaCT++")]
            .into_iter()
            .filter(|(_, program)| is_on_path(program))
            .map(|(rival, _)| rival)
            .collect()
    }

    /// The answer and the seconds that it took. None if the rival cannot express the file, fails, or runs out of time.
    pub fn classify(self, file: &Path, most_seconds: u32) -> Option<(Subsumers, f64)> {
        let folder = tempfile::tempdir().unwrap();
        let exported =
            ctl::run(["export", file.to_str()?, "--to", if self == Rival::Konclude { "owl" } else { "fact" }], "");
        std::fs::write(folder.path().join("kb"), Some(exported).filter(|output| output.code == 0)?.stdout).unwrap();
        std::fs::write(
            folder.path().join("options"),
            "[LeveLogger]\n file = log\n allowedLevel = 0\n[Tuning]\n[Query]\n TBox = kb\n",
        )
        .unwrap();
        let (command, result) = match self {
            Rival::Konclude => ("Konclude classification -w 2 -i kb -o result", "result"),
            Rival::Fact => ("FaCT++ options", "Taxonomy.log"),
        };
        let started = Instant::now();
        let output = Command::new("timeout")
            .args(["-sKILL", &most_seconds.to_string()])
            .args(command.split(' '))
            .current_dir(&folder)
            .output()
            .ok()?;
        let (seconds, log) = (
            started.elapsed().as_secs_f64(),
            String::from_utf8_lossy(&[output.stdout, output.stderr].concat()).into_owned(),
        );
        if log.contains("is inconsistent") {
            return Some((None, seconds));
        }
        let result = std::fs::read_to_string(folder.path().join(result))
            .ok()
            .filter(|result| output.status.success() && !result.is_empty() && !log.contains("{error}"))?;
        Some((Some(closed(if self == Rival::Konclude { owl_links(&result)? } else { fact_links(&result) })), seconds))
    }
}

/// Pairs of a name and one above it.
type Links = Vec<(String, String)>;

fn decoded(name: &str, escape: char) -> String {
    let mut pieces = name.split(escape);
    let start = pieces.next().unwrap_or_default().as_bytes().to_vec();
    let bytes = pieces.fold(start, |bytes, piece| {
        [&bytes[..], &[u8::from_str_radix(&piece[..2], 16).unwrap()], &piece.as_bytes()[2..]].concat()
    });
    String::from_utf8(bytes).unwrap()
}

fn owl_links(result: &str) -> Option<Links> {
    let document = roxmltree::Document::parse(result).ok()?;
    let name = |class: roxmltree::Node| match class.attribute("IRI")?.rsplit_once('#')? {
        ("urn:ctl:concept", own) => Some(decoded(own, '%')),
        (_, builtin) => Some(if builtin == "Thing" { "top" } else { "bottom" }.to_string()),
    };
    let mut links = Links::new();
    for axiom in document.root_element().children() {
        let names: Vec<String> = axiom.children().filter(|node| node.has_tag_name("Class")).filter_map(name).collect();
        let is_linked = |one: usize, other: usize| one <= other || axiom.has_tag_name("EquivalentClasses");
        let pairs = (0..names.len()).flat_map(|one| (0..names.len()).map(move |other| (one, other)));
        links.extend(
            pairs
                .filter(|&(one, other)| is_linked(one, other))
                .map(|(one, other)| (names[one].clone(), names[other].clone())),
        );
    }
    Some(links)
}

/// Each line has a class's names, and then its parents between braces. Individuals stand among them, marked with `?`.
fn fact_links(result: &str) -> Links {
    let name = |quoted: &str| match quoted.split_at_checked(2) {
        Some(("c_", own)) => decoded(own, '_'),
        Some(("i_", own)) => format!("?{own}"),
        _ => quoted.to_lowercase(),
    };
    let names = |text: &str| text.split('"').skip(1).step_by(2).map(name).collect::<Vec<_>>();
    let entries = result
        .lines()
        .filter(|line| !line.contains("parent_1"))
        .filter_map(|line| line.split_once(" {"))
        .map(|(own, rest)| (names(own), names(rest.split('}').next().unwrap_or_default())));
    let links = |(own, parents): (Vec<String>, Vec<String>)| {
        let above = [&own[..], if own.iter().any(|name| name == "bottom") { &[] } else { &parents }].concat();
        own.into_iter().flat_map(move |name| above.clone().into_iter().map(move |other| (name.clone(), other)))
    };
    entries.flat_map(links).collect()
}

/// ctl's JSON in the same form.
pub fn subsumers(report: &serde_json::Value) -> Subsumers {
    let strings = |list: &serde_json::Value| {
        list.as_array().into_iter().flatten().map(|name| name.as_str().unwrap().to_string()).collect::<Vec<_>>()
    };
    let mut links: Links = strings(&report["unsatisfiable"]).into_iter().map(|name| (name, "bottom".into())).collect();
    for class in report["classes"].as_array().into_iter().flatten() {
        let (names, parents) = (strings(&class["names"]), strings(&class["parents"]));
        links.extend(
            names.iter().flat_map(|name| names.iter().chain(&parents).map(move |other| (name.clone(), other.clone()))),
        );
    }
    (report["status"] != "inconsistent").then(|| closed(links))
}

fn closed(links: Links) -> BTreeMap<String, BTreeSet<String>> {
    let mut direct: BTreeMap<String, Vec<String>> = BTreeMap::from([("top".into(), Vec::new())]);
    links.into_iter().for_each(|(name, other)| direct.entry(name).or_default().push(other));
    let above = |name: &String| {
        let (mut all, mut pending) = (BTreeSet::new(), vec![name.as_str(), "top"]);
        while let Some(next) = pending.pop() {
            pending.extend(direct.get(next).filter(|_| !all.contains(next)).into_iter().flatten().map(String::as_str));
            all.insert(next.to_string());
        }
        if all.contains("bottom") {
            BTreeSet::from(["bottom".into()])
        } else {
            all.into_iter().filter(|name| !name.starts_with('?')).collect()
        }
    };
    direct
        .keys()
        .filter(|name| *name != "bottom" && !name.starts_with('?'))
        .map(|name| (name.clone(), above(name)))
        .collect()
}
