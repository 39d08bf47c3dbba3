//! What a bundle is made from.

use super::manifest::Invocation;
use crate::expect::Verdict;
use crate::pipeline::Pipeline;
use crate::schedule::Run;
use crate::store::Store;

/// A run, and what its author says of it.
pub struct Study<'a> {
    pub pipeline: &'a Pipeline,
    pub run: &'a Run,
    pub verdicts: &'a [Verdict<'a>],
    pub invocation: &'a Invocation,
    pub printed: &'a str,
    /// The store that holds its commands' results, if those are to be carried.
    pub results_in: Option<&'a Store>,
    pub license: Option<&'a str>,
    pub authors: &'a [String],
}
