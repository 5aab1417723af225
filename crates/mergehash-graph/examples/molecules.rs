//! Finds the molecules most like a query, and the atoms whose surroundings are like an oxygen's.

use mergehash_graph::{Graph, KAryTreeHasher, NestedSubtreeHasher, NetHasher, WeisfeilerLehman};
use mergehash_index::{BandedIndex, Banding};

/// A chain of atoms, the first `ring` of which are closed into a ring.
fn molecule(atoms: &str, ring: usize) -> Result<Graph, mergehash_graph::Error> {
    let chain = (1..atoms.len()).map(|atom| (atom - 1, atom, 1.0));
    let closure = ring.checked_sub(1).map(|last| (0, last, 1.0));
    Graph::from_labels(atoms.bytes().map(u64::from), chain.chain(closure))
}

fn main() -> Result<(), Box<dyn std::error::Error>> {
    let library = [
        ("ethanol", molecule("CCO", 0)?),
        ("hexanol", molecule("CCCCCCO", 0)?),
        ("phenol", molecule("CCCCCCO", 6)?),
        ("aniline", molecule("CCCCCCN", 6)?),
        ("phenethyl alcohol", molecule("CCCCCCCCO", 6)?),
    ];
    let query = molecule("CCCCCCCO", 6)?;

    let k_ary = KAryTreeHasher::new(4, 3, 192, 1)?;
    let signatures: Vec<_> = library.iter().map(|(_, graph)| k_ary.sign(graph)).collect();
    let index = BandedIndex::from_signatures(Banding::new(192, 2)?, &signatures)?;
    let (nested, exact) = (NestedSubtreeHasher::new(&[256; 3], 1)?, WeisfeilerLehman::new(3)?);
    println!("{:20} k-ary  nested  exact kernel", "like benzyl alcohol");
    for hit in index.top_k(&k_ary.sign(&query), 3)? {
        let (name, graph) = &library[hit.item];
        let estimate = nested.sign(graph).similarity(&nested.sign(&query))?;
        let kernel = exact.sign(graph).similarity(&exact.sign(&query))?;
        println!("{name:20} {:.2}   {estimate:.2}    {kernel:.2}", hit.similarity);
    }

    let atoms = NetHasher::new(2, 0.5, 256, 1)?.sign(&query);
    println!("\natom  similarity to the oxygen");
    for (atom, signature) in atoms.iter().enumerate() {
        println!("{atom:4}  {:.2}", signature.similarity(&atoms[7])?);
    }
    Ok(())
}
