//! Pictures, for Graphviz and Mermaid.

#[derive(Default)]
pub struct Graph {
    /// The lines of each box.
    pub nodes: Vec<Vec<String>>,
    pub edges: Vec<(usize, usize, String)>,
}

impl Graph {
    pub fn dot(&self) -> String {
        let quote = |text: &str| super::plain(text).replace('\\', "\\\\").replace('"', "\\\"").replace('&', "&amp;");
        let label = |lines: &[String]| lines.iter().map(|line| quote(line)).collect::<Vec<_>>().join("\\n");
        let nodes = self.nodes.iter().enumerate().map(|(at, lines)| format!("  n{at} [label=\"{}\"];\n", label(lines)));
        let edges =
            self.edges.iter().map(|(from, to, text)| format!("  n{from} -> n{to} [label=\"{}\"];\n", quote(text)));
        format!(
            "digraph {{\n  rankdir=LR;\n  node [shape=box, style=rounded];\n{}}}\n",
            nodes.chain(edges).collect::<String>()
        )
    }

    pub fn mermaid(&self) -> String {
        let escape = |next: char| {
            if next.is_alphanumeric() || " .,/=≈×-".contains(next) {
                next.into()
            } else {
                format!("#{};", u32::from(next))
            }
        };
        let quote = |text: &str| super::plain(text).chars().map(escape).collect::<String>();
        let label = |lines: &[String]| lines.iter().map(|line| quote(line)).collect::<Vec<_>>().join("<br>");
        let nodes = self.nodes.iter().enumerate().map(|(at, lines)| format!("  n{at}[\"{}\"]\n", label(lines)));
        let arrow = |text: &str| if text.is_empty() { "-->".into() } else { format!("-->|\"{}\"|", quote(text)) };
        let edges = self.edges.iter().map(|(from, to, text)| format!("  n{from} {} n{to}\n", arrow(text)));
        format!("flowchart LR\n{}", nodes.chain(edges).collect::<String>())
    }
}

/// The nodes within `depth` steps of the roots, nearest first.
pub fn within(roots: Vec<usize>, depth: Option<usize>, count: usize, next: impl Fn(usize) -> Vec<usize>) -> Vec<usize> {
    let mut is_seen = vec![false; count];
    let (mut found, mut newest) = (Vec::new(), roots);
    for _ in 0..=depth.unwrap_or(count).min(count) {
        newest.retain(|&node| !std::mem::replace(&mut is_seen[node], true));
        found.extend(&newest);
        newest = newest.into_iter().flat_map(&next).collect();
    }
    found
}
