//! Kinds of property tensor, from the symbols of Jahn (1949).
//!
//! | in a symbol | means |
//! | --- | --- |
//! | `V`, `V3` | one index of a polar vector, or three |
//! | `[…]`, `{…}` | the factors inside are symmetric, or antisymmetric |
//! | a leading `e` | it is axial, and so gains a sign under an improper rotation |
//! | a leading `a` | it is odd under time reversal |
//! | a trailing `*` | time reversal swaps its first two indices, as Onsager's relations demand |

use itertools::Itertools;
use seitz_base::{Result, bail, ensure};

/// A tensor of rank 6 has 729 components, and few properties have more.
const MAX_RANK: usize = 6;
const NAMED: [(&str, &str); 12] = [
    ("polarisation", "V"),
    ("polarization", "V"),
    ("magnetisation", "aeV"),
    ("magnetization", "aeV"),
    ("dielectric", "[V2]"),
    ("conductivity", "V2*"),
    ("gyration", "e[V2]"),
    ("magnetoelectric", "aeV2"),
    ("piezoelectric", "V[V2]"),
    ("piezomagnetic", "aeV[V2]"),
    ("elastic", "[[V2]2]"),
    ("photoelastic", "[V2][V2]"),
];

/// A kind of tensor: its rank, the symmetry of its indices, and what the inversion and time
/// reversal do to it.
#[derive(Clone, Debug, Default)]
pub struct Tensor {
    pub(super) rank: usize,
    pub(super) is_axial: bool,
    pub(super) is_time_odd: bool,
    pub(super) is_transport: bool,
    pub(super) exchanges: Vec<Exchange>,
}

/// A run of indices that may change places with the next run of the same length.
#[derive(Clone, Copy, Debug)]
pub(super) struct Exchange {
    pub start: usize,
    pub length: usize,
    /// What the component is then multiplied by.
    pub sign: f64,
}

impl Tensor {
    /// From a symbol such as `aeV[V2]`, or the name of a property such as `piezomagnetic`.
    pub fn named(name: &str) -> Result<Self> {
        let named = NAMED
            .iter()
            .find(|(known, _)| known.eq_ignore_ascii_case(name));
        let symbol = named.map_or(name, |(_, symbol)| symbol);
        let symbol = symbol
            .replace([' ', '^'], "")
            .replace('²', "2")
            .replace('³', "3");
        let Some(tensor) = Self::read(&symbol) else {
            bail!(
                "`{name}` is neither a symbol such as aeV[V2], of rank 1 to {MAX_RANK}, nor one of {}",
                NAMED.iter().map(|(name, _)| name).join(", ")
            )
        };
        ensure!(
            tensor.rank >= 2 || !tensor.is_transport,
            "`*` needs two indices to swap"
        );
        Ok(tensor)
    }

    fn read(symbol: &str) -> Option<Self> {
        let body = symbol.strip_suffix('*').unwrap_or(symbol);
        let mut rest = body.trim_start_matches(['a', 'e']);
        let prefix = &body[..body.len() - rest.len()];
        let mut tensor = Self {
            is_axial: prefix.contains('e'),
            is_time_odd: prefix.contains('a'),
            is_transport: symbol.ends_with('*'),
            ..Self::default()
        };
        while !rest.is_empty() || tensor.rank == 0 {
            rest = tensor.read_power(rest, None, 0)?;
        }
        Some(tensor)
    }

    /// Reads one factor and its exponent, adds their indices, and gives the rest of the text.
    /// Inside brackets, `sign` is what exchanging two copies of the factor gives.
    fn read_power<'a>(
        &mut self,
        text: &'a str,
        sign: Option<f64>,
        depth: usize,
    ) -> Option<&'a str> {
        if depth >= MAX_RANK {
            return None;
        }
        let start = self.rank;
        let earlier_exchanges = self.exchanges.len();
        let rest = match text.split_at_checked(1)? {
            ("V", rest) => {
                self.rank += 1;
                rest
            }
            ("[", inner) => self
                .read_power(inner, Some(1.0), depth + 1)?
                .strip_prefix(']')?,
            ("{", inner) => self
                .read_power(inner, Some(-1.0), depth + 1)?
                .strip_prefix('}')?,
            _ => return None,
        };
        let (exponent, rest) = match rest.bytes().next() {
            Some(digit @ b'1'..=b'9') => (usize::from(digit - b'0'), &rest[1..]),
            _ => (1, rest),
        };

        // Each further copy has the factor's own symmetry, and may be exchanged with the one before.
        let length = self.rank - start;
        let within_factor = self.exchanges[earlier_exchanges..].to_vec();
        for copy in 1..exponent {
            for &exchange in &within_factor {
                let start = exchange.start + copy * length;
                self.exchanges.push(Exchange { start, ..exchange });
            }
            if let Some(sign) = sign {
                let start = start + (copy - 1) * length;
                self.exchanges.push(Exchange {
                    start,
                    length,
                    sign,
                });
            }
            self.rank += length;
        }
        (self.rank <= MAX_RANK).then_some(rest)
    }
}
