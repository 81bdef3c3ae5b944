//! The B-tree of version 1 that lists a dataset's chunks.

use super::{Appendix, Element, UNDEFINED, words};

/// The children that a node has room for, in a file that does not say otherwise.
const CHILDREN: usize = 64;

#[derive(Clone, Copy)]
pub struct ChunkPlace {
    /// Its first row and column. The column is 0 in a dataset of one dimension.
    pub corner: [u64; 2],
    pub address: u64,
}

impl Appendix {
    /// The tree of one or more chunks of the shape `chunk`, which are in the order of their corners.
    pub fn chunk_index(&mut self, element: Element, chunk: &[u64], chunks: Vec<ChunkPlace>) -> u64 {
        let chunk_bytes = chunk.iter().product::<u64>() * element.bytes();
        // A chunk's size and its filters, of which it has none; its corner; and a zero.
        let key = |corner: [u64; 2]| {
            words([chunk_bytes].into_iter().chain(corner.into_iter().take(chunk.len())).chain([0]))
        };
        let beyond = [chunks[chunks.len() - 1].corner[0] + chunk[0], 0];
        let node_bytes = 24 + 8 * CHILDREN + (CHILDREN + 1) * key(beyond).len();
        let (mut children, mut level) = (chunks, 0);
        loop {
            let (first, nodes) = (self.end(), children.len().div_ceil(CHILDREN));
            let address = |node: Option<usize>| {
                let node = node.filter(|&node| node < nodes);
                node.map_or(UNDEFINED, |node| first + (node * node_bytes) as u64)
            };
            let mut parents = Vec::new();
            for (node, own) in children.chunks(CHILDREN).enumerate() {
                let mut bytes = [&b"TREE\x01"[..], &[level, own.len() as u8, 0]].concat();
                bytes.extend(words([node.checked_sub(1), Some(node + 1)].map(address)));
                for child in own {
                    bytes.extend([key(child.corner), words([child.address])].concat());
                }
                let next = children.get((node + 1) * CHILDREN);
                bytes.extend(key(next.map_or(beyond, |child| child.corner)));
                bytes.resize(node_bytes, 0);
                parents.push(ChunkPlace { corner: own[0].corner, address: self.raw(&bytes) });
            }
            if nodes == 1 {
                return first;
            }
            (children, level) = (parents, level + 1);
        }
    }
}
