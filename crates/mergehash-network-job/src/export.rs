//! The network as CSV and GraphML.

use std::io::{self, Write};

use mergehash_network::{Edge, Status};
use mergehash_output::csv_text;
use rayon::prelude::*;

use crate::Outcome;

/// Edges are formatted in parallel, this many to a task and a batch of tasks at a time.
const TASK_EDGES: usize = 8192;
const BATCH_TASKS: usize = 32;

pub(crate) fn edges_csv(outcome: &Outcome, file: &mut dyn Write) -> io::Result<()> {
    writeln!(file, "a,b,similarity")?;
    write_edges(outcome.network.edges(), ["", ",", ",", "\n"], file)
}

/// Every series but the masked points of a grid or mesh.
pub(crate) fn nodes_csv(
    Outcome { network, nodes, .. }: &Outcome,
    file: &mut dyn Write,
) -> io::Result<()> {
    let name = nodes.names().map(|_| "name");
    let columns = ["node"].into_iter().chain(name).chain(nodes.coordinate_names());
    writeln!(file, "{},degree,status", columns.collect::<Vec<_>>().join(","))?;
    for (node, (&status, degree)) in network.statuses().iter().zip(network.degrees()).enumerate() {
        if status == Status::Empty && nodes.domain().is_some() {
            continue;
        }
        write!(file, "{node}")?;
        nodes.name(node).iter().try_for_each(|name| write!(file, ",{}", csv_text(name)))?;
        nodes.coordinates(node).try_for_each(|value| write!(file, ",{value}"))?;
        writeln!(file, ",{degree},{}", status.name())?;
    }
    Ok(())
}

/// The usable series only, so that other programs compute the summary's density and clustering.
pub(crate) fn graphml(
    Outcome { network, nodes, .. }: &Outcome,
    file: &mut dyn Write,
) -> io::Result<()> {
    writeln!(file, r#"<?xml version="1.0" encoding="UTF-8"?>"#)?;
    writeln!(file, r#"<graphml xmlns="http://graphml.graphdrawing.org/xmlns">"#)?;
    let keys = (nodes.names().map(|_| ("name", "node", "string")).into_iter())
        .chain(nodes.coordinate_names().map(|name| (name, "node", "double")))
        .chain([("degree", "node", "int"), ("weight", "edge", "double")]);
    for (key, owner, kind) in keys {
        writeln!(file, r#"<key id="{key}" for="{owner}" attr.name="{key}" attr.type="{kind}"/>"#)?;
    }
    writeln!(file, r#"<graph edgedefault="undirected">"#)?;
    for (node, _) in network.statuses().iter().enumerate().filter(|(_, status)| status.is_usable())
    {
        write!(file, r#"<node id="{node}">"#)?;
        if let Some(name) = nodes.name(node) {
            write!(file, r#"<data key="name">{}</data>"#, xml_text(name))?;
        }
        for (key, value) in nodes.coordinate_names().zip(nodes.coordinates(node)) {
            write!(file, r#"<data key="{key}">{value}</data>"#)?;
        }
        writeln!(file, r#"<data key="degree">{}</data></node>"#, network.degrees()[node])?;
    }
    let around =
        [r#"<edge source=""#, r#"" target=""#, r#""><data key="weight">"#, "</data></edge>\n"];
    write_edges(network.edges(), around, file)?;
    writeln!(file, "</graph>\n</graphml>")
}

/// Writes the two ends and the weight of each edge between the four texts of `around`.
fn write_edges(edges: &[Edge], around: [&str; 4], file: &mut dyn Write) -> io::Result<()> {
    let format = |edges: &[Edge]| {
        let (mut text, mut whole, mut real) =
            (String::new(), itoa::Buffer::new(), ryu::Buffer::new());
        for edge in edges {
            text.extend([around[0], whole.format(edge.a), around[1]]);
            text.extend([whole.format(edge.b), around[2], real.format(edge.similarity), around[3]]);
        }
        text
    };
    for batch in edges.chunks(TASK_EDGES * BATCH_TASKS) {
        let texts: Vec<String> = batch.par_chunks(TASK_EDGES).map(format).collect();
        texts.iter().try_for_each(|text| file.write_all(text.as_bytes()))?;
    }
    Ok(())
}

fn xml_text(text: &str) -> String {
    let is_forbidden = |c: char| c.is_control() || matches!(c, '\u{fffe}' | '\u{ffff}');
    text.replace('&', "&amp;").replace('<', "&lt;").replace('>', "&gt;").replace(is_forbidden, " ")
}
