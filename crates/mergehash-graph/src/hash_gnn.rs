use mergehash_minhash::{MAX_HASHES, MinHasher, Scheme, Signature, hash_words};

use crate::error::{check_rounds, check_setting};
use crate::passing::{distinct, map_nodes, pass, sign_samples};
use crate::{Error, Graph};

/// #GNN (Wu and others 2021): a graph neural network's message passing with MinHash in place of
/// learned functions.
///
/// In each round and position a node sends one of its attributes, and keeps the best ranked of its
/// own attributes and those it received. The winners are its attributes in the next round.
#[derive(Debug, Clone)]
pub struct GnnHasher {
    scheme: Scheme,
    rounds: Vec<Round>,
}

#[derive(Debug, Clone)]
struct Round {
    /// Picks what a node sends.
    send: MinHasher,
    /// Ranks a node's own attributes.
    own: MinHasher,
    /// Ranks what it receives.
    received: MinHasher,
}

impl GnnHasher {
    /// Looks `rounds` edges far.
    pub fn new(rounds: usize, hashes: usize, seed: u64) -> Result<Self, Error> {
        check_rounds("the number of rounds", rounds, 1)?;
        MinHasher::new(hashes, seed)?;
        check_setting("the number of hashes, with these rounds,", hashes, 1..=MAX_HASHES / rounds)?;
        let round = |round| {
            let family = |role| MinHasher::new(hashes, hash_words(&[seed, round, role]));
            Ok(Round { send: family(0)?, own: family(1)?, received: family(2)? })
        };
        let scheme = Scheme::new("hash-gnn/1", &[rounds as u64, hashes as u64, seed]);
        Ok(Self { scheme, rounds: (0..rounds as u64).map(round).collect::<Result<_, Error>>()? })
    }

    /// The length of a signature.
    pub fn hashes(&self) -> usize {
        self.rounds[0].own.hashes()
    }

    /// The scheme of this hasher's signatures.
    pub fn scheme(&self) -> Scheme {
        self.scheme
    }

    /// The signature of each node.
    pub fn sign(&self, graph: &Graph) -> Vec<Signature> {
        sign_samples(self.scheme, self.hashes(), self.sample(graph))
    }

    /// For each node, the attribute behind each position; none if it has none within reach.
    pub fn sample(&self, graph: &Graph) -> Vec<Vec<u64>> {
        let attributes = map_nodes(graph, |node| graph.attributes(node).to_vec());
        self.rounds.iter().fold(attributes, |previous, round| round.run(graph, &previous))
    }
}

impl Round {
    fn run(&self, graph: &Graph, previous: &[Vec<u64>]) -> Vec<Vec<u64>> {
        let sets = map_nodes(graph, |node| distinct(previous[node].clone()));
        pass(
            graph,
            |node| ranked(&self.received, self.send.sample(&sets[node])),
            |node, inbox| {
                let mut best = ranked(&self.own, self.own.sample(&sets[node]));
                for offers in inbox.iter() {
                    if best.is_empty() {
                        best.clone_from(offers);
                    }
                    // Equal ranks go to the lower attribute, whichever node it came from.
                    best.iter_mut().zip(offers).for_each(|(best, &offer)| *best = offer.min(*best));
                }
                best.iter().map(|&(_, attribute)| attribute).collect()
            },
        )
    }
}

fn ranked(family: &MinHasher, samples: Vec<u64>) -> Vec<(u32, u64)> {
    samples.into_iter().enumerate().map(|(at, token)| (family.rank(at, token), token)).collect()
}
