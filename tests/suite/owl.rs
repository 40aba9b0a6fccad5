//! OWL documents through the commands.

use std::path::Path;

use serde_json::Value;

const SYNTAXES: [&str; 4] = ["ofn", "owx", "owl", "ttl"];
const VALIDATIONS: &str = "tests/owl/constructs.krss";

fn constructs(ending: &str) -> String {
    format!("tests/owl/constructs.{ending}")
}

#[track_caller]
fn output(arguments: &[&str], stdin: impl Into<Vec<u8>>) -> String {
    let output = ctl::run(arguments, stdin);
    assert_eq!((output.code, &*output.stderr), (0, ""), "{arguments:?}\n{}", output.stdout);
    output.stdout
}

fn ontology(name: &str, content: &str) -> String {
    format!("Prefix(ex:=<http://e.org/>)\nOntology(<http://e.org/{name}>\n{content}\n)")
}

/// The words of the command that name one of the files become their paths.
fn run_on(files: &[(&str, &str)], command: &[&str]) -> ctl::Output {
    let folder = tempfile::tempdir().unwrap();
    for (name, text) in files {
        std::fs::create_dir_all(folder.path().join(name).parent().unwrap()).unwrap();
        std::fs::write(folder.path().join(name), text).unwrap();
    }
    let path =
        |word: &&str| Some(folder.path().join(word)).filter(|path| path.exists()).unwrap_or(Path::new(word).into());
    ctl::run(command.iter().map(path), "")
}

#[test]
fn every_construct_has_its_meaning_in_every_syntax() {
    for ending in SYNTAXES {
        let output = ctl::run(["query", &constructs(ending), VALIDATIONS, "--verify"], "");
        assert_eq!((output.code, &*output.stdout), (0, "validations: 36 passed, 0 failed\n"), "{ending}");
    }
}

#[test]
fn an_import_has_the_consequences_of_its_document() {
    let imported = output(&["import", &constructs("ofn")], "");
    assert_eq!(output(&["diff", &constructs("ttl"), "-"], imported.clone()), "no difference\n");
    // The empty ontology lends its prefix to the validations.
    let empty = "Prefix(:=<http://example.org/c#>) Ontology()";
    let files = [("empty.ofn", empty), ("imported.krss", &imported)];
    assert_eq!(run_on(&files, &["query", "empty.ofn", "imported.krss", VALIDATIONS]).code, 0);
}

#[test]
fn the_anonymous_individuals_of_two_documents_are_not_confused() {
    let [one, other] =
        ["ex:A", "ObjectComplementOf(ex:A)"].map(|class| ontology("o", &format!("ClassAssertion({class} _:x)")));
    let (imported, exported) = (output(&["import", "-"], &*one), output(&["export", "-", "--to", "owl"], &*one));
    for first in [&one, &imported, &exported] {
        assert_eq!(run_on(&[("one", first), ("other", &other)], &["check-consistency", "one", "other"]).code, 0);
    }
}

#[test]
fn the_export_of_a_document_has_its_consequences() {
    let exported = output(&["export", &constructs("owl"), "--to", "owl"], "");
    assert_eq!(
        output(&["query", "-", VALIDATIONS], exported.replacen("Ontology(", "Ontology(<http://example.org/c>", 1)),
        "validations: 36 passed, 0 failed\n"
    );
}

#[test]
fn krss_keeps_its_names_and_consequences_through_an_export() {
    let text = "(define-concept Größe (and |Part| (at-least 2 has |two words|))) (implies Part |Part|) (functional age)
        (define-concept adult (some age (minimum 18))) (related ann 20 age) (instance ann Part) (related ann x has)
        (related ann y has) (instance ann (all has |two words|))";
    let files = [("kb.krss", text), ("kb.ofn", &output(&["export", "-", "--to", "owl"], text))];
    assert_eq!(run_on(&files, &["diff", "kb.krss", "kb.ofn"]).stdout, "no difference\n");
    assert_eq!(run_on(&files, &["classify", "kb.ofn"]).stdout, output(&["classify", "-"], text));
}

#[test]
fn the_inferred_ontologies_read_back_as_what_was_inferred() {
    let given = ["kb-examples/plant.ttl", "kb-examples/plant-laws.krss"];
    let run = |command, format| output(&[command, given[0], given[1], "--format", format], "");
    assert_eq!(output(&["classify", "-", "--format", "json"], run("classify", "owl")), run("classify", "json"));
    let types = output(&["realize", "-"], run("realize", "owl"));
    assert_eq!(
        types,
        "|http://example.org/plant#feed|  |http://example.org/plant#HeavyMachine| |http://example.org/plant#Pump|\n"
    );
}

#[test]
fn krss_may_spell_an_iri_in_any_way() {
    let text = "Prefix(:=<http://e.org/>) Prefix(ex:=<http://e.org/>)
        Ontology(SubClassOf(:Pump :Mass) SubClassOf(:mass :Other) ObjectPropertyRange(:drives :Pump))";
    let spellings =
        "Pump pump :Pump ex:Pump EX:PUMP |ex:Pump| #!ex:Pump http://e.org/Pump <http://e.org/Pump> |http://e.org/Pump|";
    for name in spellings.split(' ') {
        let answer =
            output(&["query", "-", "-e", &format!("(concept-ancestors (and {name} (all :drives Mass)))")], text);
        assert!(answer.contains("ex:Mass") && !answer.contains("Other"), "{answer}");
    }
    for new in ["(concept-equivalent? New ex:New)", "(concept-equivalent? ex:New new)"] {
        assert!(output(&["query", "-", "-e", new], text).ends_with("true\n"));
    }
    assert!(ctl::run(["query", "-", "-e", "(concept-parents MASS)"], text).stderr.contains("needs the case of one"));
}

#[test]
fn only_the_names_of_owl_may_coincide() {
    let owl = ontology(
        "o",
        "FunctionalObjectProperty(ex:r) ObjectPropertyAssertion(ex:r ex:a ex:b) Declaration(NamedIndividual(ex:c))",
    );
    let code = |laws| run_on(&[("o.ofn", &owl), ("l.krss", laws)], &["check-consistency", "o.ofn", "l.krss"]).code;
    assert_eq!(code("(related ex:a ex:c ex:r)"), 0);
    assert_eq!(code("(related ex:a x ex:r)"), 0);
    assert_eq!(code("(related ex:a x ex:r) (related ex:a y ex:r)"), 1);
    assert_eq!(code("(related ex:a ex:c ex:r) (set-unique-name-assumption t)"), 1);
}

#[test]
fn an_import_is_met_by_a_given_file_or_by_the_catalog() {
    let top = ontology("top", "Import(<http://e.org/middle>) ClassAssertion(ex:A ex:x)");
    let middle =
        ontology("middle", "Import(<http://e.org/top>) Import(<http://e.org/v/low.ofn>) SubClassOf(ex:A ex:B)");
    let low = ontology("low> <http://e.org/v/low.ofn", "SubClassOf(ex:B ex:C)");
    let catalog = "<catalog xmlns='urn:oasis:names:tc:entity:xmlns:xml:catalog'><group xml:base='lib/'>
        <uri name='http://e.org/middle' uri='the%20middle.ofn'/></group>
        <rewriteURI uriStartString='http://e.org/v/' rewritePrefix='lib/'/></catalog>";
    let files =
        [("top.ofn", &*top), ("lib/the middle.ofn", &middle), ("lib/low.ofn", &low), ("catalog-v001.xml", catalog)];
    let given = ["realize", "--all", "top.ofn", "lib/low.ofn", "lib/the middle.ofn"];
    assert_eq!(run_on(&files[..3], &given).stdout, "ex:x  ex:A ex:B ex:C\n");
    assert_eq!(run_on(&files, &given[..3]).stdout, "ex:x  ex:A ex:B ex:C\n");
    for absent in 1..4 {
        let present: Vec<_> = files.into_iter().filter(|file| *file != files[absent]).collect();
        let output = run_on(&present, &["realize", "top.ofn", "--skip-unsupported"]);
        assert!(output.code == 2 && output.stderr.contains("> is missing"), "{output:?}");
    }
}

#[test]
fn an_empty_file_is_no_ontology() {
    let output = run_on(&[("o.ttl", ""), ("l.krss", "(implies a b)")], &["classify", "o.ttl", "l.krss"]);
    assert!(output.code == 2 && output.stderr.contains("o.ttl is empty"), "{output:?}");
}

#[test]
fn what_is_skipped_makes_the_result_partial() {
    let text = ontology("o", "HasKey(ex:A () (ex:id)) SubClassOf(ex:A ex:B)");
    assert_eq!(ctl::run(["check-consistency", "-"], text.clone()).code, 2);
    assert_eq!(ctl::run(["check-consistency", "-", "--skip-unsupported"], text).stdout, "consistent (partial)\n");
}

#[test]
fn every_encoding_gives_the_same_names() {
    let xml = |encoding: &str| {
        format!(
            "<?xml version='1.0' encoding='{encoding}'?><Ontology xmlns='http://www.w3.org/2002/07/owl#'>
            <Declaration><Class IRI='http://e.org/\u{20ac}ö'/></Declaration></Ontology>"
        )
    };
    let utf16 = |text: String, bytes: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(bytes).collect::<Vec<u8>>();
    let functional = "\u{feff}Ontology(Declaration(Class(<http://e.org/\u{20ac}ö>)))";
    for bytes in [
        format!("\u{feff}{}", xml("UTF-8")).into_bytes(),
        utf16(format!("\u{feff}{}", xml("UTF-16")), u16::to_le_bytes),
        utf16(xml("UTF-16BE"), u16::to_be_bytes),
        xml("ISO-8859-15").chars().map(|next| if next == '\u{20ac}' { 0xa4 } else { next as u8 }).collect(),
        functional.into(),
        utf16(functional.into(), u16::to_be_bytes),
    ] {
        assert_eq!(output(&["classify", "-"], bytes), "top\n└── |http://e.org/\u{20ac}ö|\n");
    }
    assert!(ctl::run(["classify", "-"], xml("EBCDIC")).stderr.contains("unknown encoding EBCDIC"));
}

#[test]
fn a_clash_is_shown_in_its_place_and_as_krss_with_labels() {
    let text = ontology(
        "o",
        "SubClassOf(ex:C_001 owl:Nothing)\nClassAssertion(ex:C_001 ex:x)\nAnnotationAssertion(rdfs:label ex:C_001 \"unicorn\")",
    );
    let shown = |format| ctl::run(["check-consistency", "-", "--format", format], text.clone()).stdout;
    for format in ["text", "github", "junit"] {
        assert!(shown(format).contains("(implies ex:C_001 #|unicorn|# bottom)"), "{}", shown(format));
    }
    let report: Value = serde_json::from_str(&shown("json")).unwrap();
    let statement = &report["explanations"][0]["sets"][0]["statements"][1];
    assert_eq!(
        (&statement["line"], &statement["krss"]),
        (&4.into(), &"(instance |http://e.org/x| |http://e.org/C_001|)".into())
    );
    assert_eq!(statement["labels"]["|http://e.org/C_001|"], "unicorn");
}
