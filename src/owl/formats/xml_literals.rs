//! The content of an element in exclusive canonical XML, which is the value of `rdf:parseType="Literal"`.

use std::collections::BTreeMap;

use roxmltree::Node;

use crate::limits::deep;

pub fn canonical_content(element: Node) -> String {
    let mut out = String::new();
    element.children().for_each(|child| write(child, &mut BTreeMap::new(), &mut out));
    out
}

/// `declared` has the name spaces that the output declares around the node.
fn write<'a>(node: Node<'a, 'a>, declared: &mut BTreeMap<&'a str, &'a str>, out: &mut String) {
    let text = node.text().unwrap_or_default();
    match node.pi() {
        _ if node.is_element() => deep(|| write_element(node, declared, out)),
        Some(instruction) => {
            let value = instruction.value.map(|value| format!(" {value}")).unwrap_or_default();
            out.extend(["<?", instruction.target, &value, "?>"])
        }
        None if node.is_comment() => out.extend(["<!--", text, "-->"]),
        None => *out += &escaped(text).replace('>', "&gt;"),
    }
}

fn write_element<'a>(node: Node<'a, 'a>, declared: &mut BTreeMap<&'a str, &'a str>, out: &mut String) {
    let written = |start: usize| {
        let rest = node.document().input_text().get(start..).unwrap_or_default();
        rest.split([' ', '\t', '\n', '=', '/', '>']).next().unwrap_or_default()
    };
    let prefix = |name: &'a str| name.split_once(':').map_or("", |(prefix, _)| prefix);
    let name = written(node.range().start + 1);
    let mut attributes: Vec<_> = node.attributes().collect();
    attributes.sort_by_key(|attribute| (attribute.namespace(), attribute.name()));
    let mut used = BTreeMap::from([(prefix(name), node.tag_name().namespace().unwrap_or_default())]);
    used.extend(attributes.iter().filter_map(|own| Some((prefix(written(own.range().start)), own.namespace()?))));
    used.retain(|&prefix, space| prefix != "xml" && declared.get(prefix).unwrap_or(&"") != space);
    out.extend(["<", name]);
    for (prefix, space) in &used {
        out.extend([if prefix.is_empty() { " xmlns" } else { " xmlns:" }, prefix, &assigned(space)]);
    }
    attributes.iter().for_each(|own| out.extend([" ", written(own.range().start), &assigned(own.value())]));
    out.push('>');
    let outer: Vec<_> = used.iter().map(|(&prefix, &space)| (prefix, declared.insert(prefix, space))).collect();
    node.children().for_each(|child| write(child, declared, out));
    declared.extend(outer.into_iter().map(|(prefix, space)| (prefix, space.unwrap_or_default())));
    out.extend(["</", name, ">"]);
}

fn escaped(text: &str) -> String {
    text.replace('&', "&amp;").replace('<', "&lt;").replace('\r', "&#xD;")
}

fn assigned(value: &str) -> String {
    format!("=\"{}\"", escaped(value).replace('"', "&quot;").replace('\t', "&#x9;").replace('\n', "&#xA;"))
}
