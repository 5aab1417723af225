use std::path::PathBuf;

use mergehash_network::Network;
use mergehash_output::OutputDir;

use crate::map::DegreeMap;
use crate::{Error, Nodes, Summary, export};

const EDGES_FILE: &str = "edges.csv";
const NODES_FILE: &str = "nodes.csv";
const MAP_FILE: &str = "degree.png";

/// A network, with what is known of its nodes.
#[derive(Debug, Clone)]
pub struct Outcome {
    pub(crate) network: Network,
    pub(crate) nodes: Nodes,
    pub(crate) summary: Summary,
    pub(crate) table: Option<PathBuf>,
}

impl Outcome {
    /// The edges, degrees and statuses.
    pub fn network(&self) -> &Network {
        &self.network
    }

    /// The names or places of the series.
    pub fn nodes(&self) -> &Nodes {
        &self.nodes
    }

    /// The measures and the settings.
    pub fn summary(&self) -> &Summary {
        &self.summary
    }

    /// The map of degree as a PNG file, if the series are the points of a 2D or 3D grid.
    pub fn degree_map(&self) -> Option<Vec<u8>> {
        DegreeMap::new(self).map(|map| map.to_png(&self.summary))
    }

    /// Writes `edges.csv`, `nodes.csv`, `network.graphml`, `summary.json` and, if there is a map,
    /// `degree.png`: all of them or none. Returns their paths.
    pub fn write(&self, mut folder: OutputDir) -> Result<Vec<PathBuf>, Error> {
        for path in [EDGES_FILE, NODES_FILE].map(|name| folder.path().join(name)) {
            if self.table.is_some() && path.canonicalize().ok() == self.table {
                let input = path.display();
                return Err(Error::Usage(format!(
                    "the input {input} would be overwritten; choose another --out"
                )));
            }
        }
        folder.write(EDGES_FILE, |file| export::edges_csv(self, file))?;
        folder.write(NODES_FILE, |file| export::nodes_csv(self, file))?;
        folder.write("network.graphml", |file| export::graphml(self, file))?;
        if let Some(png) = self.degree_map() {
            folder.write(MAP_FILE, |file| file.write_all(&png))?;
        }
        folder.write("summary.json", |file| writeln!(file, "{}", self.summary.to_json()))?;
        Ok(folder.commit(&[MAP_FILE])?)
    }
}
