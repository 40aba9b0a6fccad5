use fastrand::Rng;

use super::formats::{Format, recognise};
use super::load;
use crate::syntax::ast::StatementKind;
use crate::syntax::print::Printer;
use crate::syntax::{Document, Input, ReadOptions};

const TURTLE: &str = "@prefix : <http://e.org/> . @prefix owl: <http://www.w3.org/2002/07/owl#> .
@prefix rdf: <http://www.w3.org/1999/02/22-rdf-syntax-ns#> . @prefix rdfs: <http://www.w3.org/2000/01/rdf-schema#> .
@prefix xsd: <http://www.w3.org/2001/XMLSchema#> . @prefix swrl: <http://www.w3.org/2003/11/swrl#> .\n";
const RDF_XML: &str = "<rdf:RDF xmlns:rdf='http://www.w3.org/1999/02/22-rdf-syntax-ns#' xmlns='http://e.org/' \
    xmlns:owl='http://www.w3.org/2002/07/owl#' xml:base='http://e.org/'>";
const SAMPLES: [&str; 4] = [
    include_str!("../../tests/owl/constructs.ofn"),
    include_str!("../../tests/owl/constructs.owx"),
    include_str!("../../tests/owl/constructs.owl"),
    include_str!("../../tests/owl/constructs.ttl"),
];

fn read(bytes: impl Into<Vec<u8>>) -> Document {
    load(vec![Input::Text("test".into(), bytes.into())], &[], ReadOptions::default())
}

fn turtle(triples: &str) -> Document {
    read([TURTLE, triples].concat())
}

fn functional(axioms: &str) -> Document {
    read(format!("Prefix(:=<http://e.org/>) Ontology({axioms})"))
}

/// The axioms that have a place, in KRSS.
fn said(mut document: Document) -> Vec<String> {
    assert_eq!(document.diagnostics, []);
    document.names.abbreviate();
    let (printer, mut axioms) = (Printer::new(&document.names), Vec::new());
    for statement in document.last_part().statements.iter().filter(|own| own.span.start < own.span.end) {
        let StatementKind::Tell(own) = &statement.kind else { continue };
        axioms.extend(own.iter().map(|axiom| printer.axiom(axiom)));
    }
    axioms
}

#[track_caller]
fn assert_refused(document: Document, part: &str) {
    let messages: Vec<&str> = document.diagnostics.iter().map(|found| &*found.message).collect();
    assert!(document.has_errors() && messages.len() == 1 && messages[0].contains(part), "{messages:?}");
}

#[test]
fn the_first_word_tells_the_syntax() {
    for (text, format) in [
        ("<?xml version='1.0'?>", Some(Format::Xml)),
        ("<!-- a/b --> <rdf:RDF>", Some(Format::Xml)),
        ("<Ontology\nxmlns='a/b'>", Some(Format::Xml)),
        ("#\n<http://e.org/a>\n a <b> .", Some(Format::Turtle)),
        ("prefix a: <b>", Some(Format::Turtle)),
        ("Prefix (:=<b>)", Some(Format::Functional)),
        ("Prefix: a: <b>", Some(Format::Other("Manchester syntax"))),
        ("#|\nOntology(\n|# (implies a b)", None),
        ("; Ontology(\n(implies <a> b)", None),
    ] {
        assert_eq!(recognise(text), format, "{text}");
    }
}

#[test]
fn a_statement_has_the_place_of_its_triple_and_of_the_nodes_within_it() {
    let document =
        turtle("# A remark.\n:A rdfs:subClassOf :B ,\n [ owl:onProperty :r ;\n owl:hasValue :x ] .\n:x a :A.");
    let places = document.last_part().statements.iter().map(|statement| document.text(statement.span));
    assert_eq!(
        places.filter(|text| !text.is_empty()).collect::<Vec<_>>(),
        [":A rdfs:subClassOf :B", "[ owl:onProperty :r ;\n owl:hasValue :x ]", ":x a :A"]
    );
}

#[test]
fn rdf_xml_abbreviates_in_many_ways() {
    let text = format!(
        "{RDF_XML}<owl:DatatypeProperty rdf:about='d'/><owl:ObjectProperty rdf:about='x/../r'/>
        <A rdf:about='a' xmlns:e='http://e.org/' e:d='one&#32;'><r rdf:nodeID='n' rdf:type='B'/><d xml:lang='de'>z<!-- -->w<![CDATA[<]]></d>
        <d rdf:parseType='Literal'><p  z='1' a=\"2\"/></d></A></rdf:RDF>"
    );
    assert_eq!(
        said(read(text))[2..],
        [
            "(instance a A)",
            "(related a \"one \" d)",
            "(instance |_:genid1| B)",
            "(related a |_:genid1| r)",
            "(related a '|\"zw<\"@de| d)",
            "(related a '|\"<p xmlns=\"http://e.org/\" a=\"2\" z=\"1\"></p>\"^^rdf:XMLLiteral| d)"
        ]
    );
}

#[test]
fn a_name_for_both_kinds_of_property_is_two_roles() {
    let triples = ":p a owl:ObjectProperty , owl:DatatypeProperty . :a :p 1 , :b .";
    assert_eq!(said(turtle(triples))[1..][1..], ["(related a 1 p@data)", "(related a b p)"]);
}

#[test]
fn annotations_and_unused_expressions_say_nothing() {
    let triples = ":note a owl:AnnotationProperty ; rdfs:range xsd:date . :sub rdfs:subPropertyOf :note .
        :A :sub ( 1 2 ) ; rdfs:label 'x'^^xsd:date ; <http://purl.org/dc/terms/creator> :me .
        [ owl:complementOf :A ] .";
    assert_eq!(said(turtle(triples)), [""; 0]);
}

#[test]
fn what_ctl_lacks_is_named() {
    for (triples, part) in [
        (":A owl:hasKey ( :p ) .", "keys"),
        ("[ a swrl:Imp ; swrl:body ( [ a swrl:ClassAtom ; swrl:classPredicate [ owl:complementOf :A ] ] ) ] .", "SWRL"),
        ("[ swrl:body () ; swrl:head () ] .", "SWRL"),
        (":p rdfs:range xsd:date .", "`xsd:date` is not supported"),
        (
            ":p rdfs:range [ owl:onDatatype xsd:string ; owl:withRestrictions ( [ xsd:pattern 'a' ] ) ] .",
            "`xsd:pattern`",
        ),
        (":p a owl:DatatypeProperty . :a :p '300'^^xsd:byte .", "`300` is not a value of `xsd:byte`"),
        (":p a owl:DatatypeProperty , owl:TransitiveProperty .", "of a data property"),
        (":p a owl:ObjectProperty . :a :p 1 .", "takes no literal"),
        (":a :p :b .", "<http://e.org/p> is not declared"),
        (":A owl:subClassOf :B .", "`owl:subClassOf` maps to no axiom"),
        (":A rdfs:subClassOf rdfs:Resource .", "`rdfs:Resource` as a class"),
        (":A rdfs:subClassOf [ owl:onProperty :r ] .", "is no class expression"),
        (":A rdfs:subClassOf [ owl:onProperty :r ; owl:someValuesFrom :B , :C ] .", "is no class expression"),
        ("[ owl:someValuesFrom :B ] .", "is no class expression"),
        ("[ owl:members ( :A :B ) ] .", "maps to no axiom"),
        (
            "[ a owl:Axiom ; owl:annotatedSource :A ; owl:annotatedProperty rdfs:subClassOf ; owl:annotatedTarget :B ] .",
            "does not state the triple",
        ),
    ] {
        assert_refused(turtle(triples), part);
    }
    assert_refused(functional("DLSafeRule(Body(ClassAtom(:A Variable(<a:)>))) Head())"), "SWRL");
    assert_refused(functional("FunctionalDataProperty(owl:topDataProperty)"), "owl:topDataProperty");
}

#[test]
fn the_reals_stand_for_the_decimals_only_where_no_answer_changes() {
    let third = "DataPropertyAssertion(:p :a \"1/3\"^^owl:rational) DataPropertyRange(:p xsd:decimal)";
    assert_eq!(said(functional(third))[1], "(range p (real (?x0) (/= ?x0 1/3)))");
    let both = "DataPropertyRange(:p owl:real) SubClassOf(:A DataSomeValuesFrom(:p xsd:decimal))";
    assert_eq!(said(functional(both)).len(), 2);
    assert_refused(functional(&both.replace("SubClassOf", "EquivalentClasses")), "cannot tell `xsd:decimal`");
}

#[test]
fn malformed_structure_is_an_error() {
    let list = ":A owl:unionOf _:a . _:a rdf:first :B ; rdf:rest _:b . _:b rdf:first :C ; rdf:rest";
    assert_refused(turtle(&format!("{list} _:b .")), "cyclic");
    assert_refused(turtle(&format!("{list} _:a .")), "cyclic");
    assert_refused(turtle(&format!("{list} _:c .")), "expected a list");
    assert_refused(turtle(":A rdfs:subClassOf _:x . _:x owl:complementOf _:x ."), "contains itself");
    assert_refused(functional("DatatypeDefinition(:t DataComplementOf(:t))"), "defined by itself");
    assert_refused(functional("SubClassOf(:A)"), "expected an axiom");
    assert_refused(functional("SubclassOf(:A :B)"), "not a keyword");
    assert_refused(functional("SubClassOf(x:A :B)"), "`x:` is not declared");
    assert_refused(read("<html lang='en'></html>"), "neither RDF/XML nor OWL/XML");
    assert_refused(turtle(""), "ends before its first triple");
}

#[test]
fn what_expands_or_nests_without_bounds_meets_a_limit() {
    let levels = |line: fn(usize) -> String| (0..60).map(line).collect::<String>();
    let entities = levels(|at| format!("<!ENTITY e{at} '{}'>", format!("&e{};", at + 1).repeat(10)));
    assert_refused(read(format!("<!DOCTYPE x [{entities}]>{RDF_XML}&e0;</rdf:RDF>")), "entities expand beyond");
    let long = format!("<!DOCTYPE x [<!ENTITY e '{}'>]>{RDF_XML}{}</rdf:RDF>", "x".repeat(9999), "&e;".repeat(9999));
    assert_refused(read(long), "entities expand beyond");
    let external = format!("<!DOCTYPE x [<!ENTITY e SYSTEM 'Cargo.toml'>]>{RDF_XML}&e;</rdf:RDF>");
    assert_refused(read(external), "has no text");
    let shared = levels(|at| format!("_:n{at} owl:unionOf ( _:n{0} _:n{0} ) .", at + 1));
    assert_refused(turtle(&format!(":A rdfs:subClassOf _:n0 . {shared} _:n60 owl:complementOf :B .")), "blank nodes");
    let types = levels(|at| format!("DatatypeDefinition(:t{at} DataUnionOf(:t{0} :t{0}))", at + 1));
    assert_refused(functional(&format!("{types} DatatypeDefinition(:t60 rdfs:Literal)")), "datatypes expand");
    let nested = |depth| format!("SubClassOf(:A {}:B{})", "ObjectComplementOf(".repeat(depth), ")".repeat(depth));
    assert_eq!(said(functional(&nested(9000))).len(), 1);
    assert_refused(functional(&nested(11_000)), "nested beyond the limit");
    let brackets = format!(":A rdfs:subClassOf {}:B{} .", "[ owl:complementOf ".repeat(11_000), "]".repeat(11_000));
    assert_refused(turtle(&brackets), "nested beyond the limit");
}

#[test]
fn a_document_that_is_cut_short_is_an_error() {
    for sample in SAMPLES {
        let ends = (1..sample.trim_end().len()).step_by(sample.len() / 150);
        // Turtle has no last word, so it may end after any statement.
        for end in ends.filter(|&end| sample != SAMPLES[3] || !sample[..end].trim_end().ends_with('.')) {
            assert!(read(&sample[..end]).has_errors(), "{}", &sample[..end]);
        }
    }
}

/// Changes bytes, which the syntax notices, or words and lines, which reach the axioms.
fn damage(rng: &mut Rng, text: &mut Vec<u8>) {
    let splices =
        ["(", ")", "<", ">", "/>", "\"", "\\", "#", "&", "&#0;", ";", "[", "]", "_:x", "^^", "@", "é", "%", ":"];
    let separator = rng.choice([&b" ()\"<>"[..], b"\n", b"\"", b":"]).unwrap();
    let [own, other] = [(); 2].map(|()| {
        let at = rng.usize(..=text.len());
        let start = text[..at].iter().rposition(|byte| separator.contains(byte)).map_or(0, |start| start + 1);
        start..at + text[at..].iter().take_while(|byte| !separator.contains(byte)).count()
    });
    match rng.u8(..8) {
        0 => text.insert(own.start, rng.u8(..)),
        1 => drop(text.splice(own.end..own.end, rng.choice(splices).unwrap().bytes())),
        2 => drop(text.drain(own)),
        _ => drop(text.splice(own, text[other].to_vec())),
    }
}

/// `CTL_FUZZ_SECONDS` makes it go on for that long.
#[test]
fn damaged_documents_are_read_and_reported_without_a_panic() {
    let seconds = std::env::var("CTL_FUZZ_SECONDS").map_or(0, |seconds| seconds.parse().unwrap());
    let (started, mut rejected, mut tried) = (std::time::Instant::now(), 0, 0);
    for seed in (0..).take_while(|&seed| seed < 2000 || started.elapsed().as_secs() < seconds) {
        let (mut rng, mut text) = (Rng::with_seed(seed), SAMPLES[seed as usize % 4].as_bytes().to_vec());
        (0..rng.u8(1..4)).for_each(|_| damage(&mut rng, &mut text));
        let document = read(text);
        let statements = document.last_part().statements.iter().map(|statement| statement.span);
        for span in document.diagnostics.iter().filter_map(|diagnostic| diagnostic.span).chain(statements) {
            let text = &document.sources[span.file as usize].text;
            assert!(text.get(span.start as usize..span.end as usize).is_some(), "seed {seed}");
        }
        (rejected, tried) = (rejected + usize::from(document.has_errors()), tried + 1);
    }
    println!("{tried} damaged documents, {rejected} rejected");
    assert!(0 < rejected && rejected < tried);
}

#[test]
fn the_forms_of_earlier_versions_of_owl_are_read() {
    let triples = ":A owl:oneOf ( :a ) , ( :b ) . :B owl:onProperty :r ; owl:hasValue :a .";
    let expected = ["(define-concept A (set a))", "(define-concept A (set b))", "(define-concept B (some r (set a)))"];
    assert_eq!(said(turtle(triples)), expected);
    assert_eq!(said(turtle("xsd:int a owl:Datatype .")).len(), 1);
}
