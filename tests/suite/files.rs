//! Files as people save them, and input at the limits.

use std::path::Path;

const CLEAN: &str =
    "; Größen\n(define-concept Größe (and café\n  (some teil (minimum 1.5))))\n(related x 2 teil)\n(instance x café)\n";

fn classify(bytes: impl Into<Vec<u8>>) -> ctl::Output {
    ctl::run(["realize", "-", "--all"], bytes)
}

#[test]
fn every_encoding_and_layout_gives_the_result_of_the_clean_file() {
    let utf16 = |text: &str, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let marked = format!("\u{feff}{CLEAN}");
    let variants = [
        marked.clone().into_bytes(),
        utf16(&marked, u16::to_le_bytes),
        utf16(&marked, u16::to_be_bytes),
        utf16(CLEAN, u16::to_le_bytes),
        CLEAN.chars().map(|latin| latin as u8).collect(),
        CLEAN.replace('\n', "\r\n").into(),
        CLEAN.replace('\n', "\r").into(),
        CLEAN.replace(' ', "\t").into(),
        CLEAN.replace(' ', "\u{a0}").into(),
        CLEAN.replace("\n(", "\n\x0c(").trim_end().into(),
        CLEAN.replacen('é', "e\u{301}", 1).into(),
    ];
    assert_eq!(classify(CLEAN).stdout, "x  café Größe\n");
    variants.into_iter().for_each(|variant| assert_eq!(classify(variant), classify(CLEAN)));
}

fn run_in(folder: &Path, files: &[(&str, &str)], command: &str) -> ctl::Output {
    for (name, text) in files {
        std::fs::create_dir_all(folder.join(name).parent().unwrap()).unwrap();
        std::fs::write(folder.join(name), text).unwrap();
    }
    ctl::run([command, folder.join(files[0].0).to_str().unwrap()], "")
}

#[test]
fn tables_are_read_as_spreadsheets_save_them() {
    let folder = tempfile::tempdir().unwrap();
    let kb = "(functional code) (functional price) (instance x (and (> price 2) (constrain code price (table (?code ?price) :csv \"t.csv\"))))";
    let values = |table| run_in(folder.path(), &[("kb.krss", kb), ("t.csv", table)], "values");
    let same = [
        "A,1\nB,2.5\n",
        "\u{feff}code,price\r\nA,1\r\n\r\n\"B\", 2.5",
        "Artikel;Preis\nA;1\nB;2,5\n;\n",
        "sep=;\nprice;note;code\n1;a, b;A\n2.5;c;B\n",
        "A\t1\nB\t2.5\n",
    ];
    same.into_iter()
        .for_each(|table| assert_eq!(values(table).stdout, "x  code   \"B\"\nx  price  5/2 = 2.5\n", "{table}"));
    for (table, message) in [
        ("A,1\nB\nC,3\n", "line 2"),
        ("A,1\nB,2\nC,3 EUR\n", "column of numbers"),
        ("A,1\nB,2\n,3\n", "empty"),
        ("", "no rows"),
    ] {
        assert!(values(table).code == 2 && values(table).stderr.contains(message), "{table}: {}", values(table).stderr);
    }
}

#[test]
fn includes_resolve_beside_the_including_file_and_must_not_form_a_cycle() {
    let folder = tempfile::tempdir().unwrap();
    let files = |last| {
        [("kb.krss", "(include-kb \"a/b.krss\")"), ("a/b.krss", "(racer-read-file \"c.krss\")"), ("a/c.krss", last)]
    };
    assert_eq!(run_in(folder.path(), &files("(instance x deep)"), "realize").stdout, "x  deep\n");
    assert!(run_in(folder.path(), &files("(include-kb \"../kb.krss\")"), "realize").stderr.contains("includes itself"));
}

#[test]
fn nesting_is_read_and_reasoned_about_up_to_the_limit() {
    let nested = |open: &str, inner: &str, depth: usize| {
        format!(
            "{}{inner}{}",
            open.repeat(depth),
            ")".repeat(depth * (open.matches('(').count() - open.matches(')').count()))
        )
    };
    let deep = [
        format!("(instance x {})", nested("(not ", "a", 99_998)),
        format!("(instance x {})", nested("(some r ", "a", 30_000)),
        format!("(instance x {})", nested("(and a (or b ", "c", 20_000)),
        format!("(instance x (some {} a))", nested("(inverse ", "r", 30_000)),
        format!("(instance x (> a {}))", nested("(+ 1 ", "b", 3000)),
    ];
    for (text, command) in
        deep.iter().flat_map(|text| ["check-consistency", "normalize"].map(|command| (text, command)))
    {
        assert_eq!(ctl::run([command, "-"], &**text).code, 0, "{command} {}", &text[..40]);
    }
    assert_eq!(ctl::run(["classify", "-"], format!("(instance x {})", nested("(exactly 2 r ", "a", 60))).code, 0);
    let refused = ctl::run(["classify", "-"], format!("(instance x {})", nested("(not ", "a", 100_000)));
    assert!(refused.code == 2 && refused.stderr.contains("limit of 100000") && refused.stderr.len() < 2000);
}
