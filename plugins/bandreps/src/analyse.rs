//! `bandreps.analyse`.

use crate::list::{written_group, written_irreps};
use itertools::Itertools;
use seitz_band_topology::{Bands, Kind, Points, Table, Verdict};
use seitz_formats::Trace;
use seitz_kinds::{GroupFields, LatticeInput, ModelInput};
use seitz_representations::internal::tabulated;
use seitz_sdk::{At, Context, Error, File, Map, Operation, Range, Result, bail, ensure, record};
use seitz_symmetry::DEFAULT_SYMPREC;
use seitz_tight_binding::wannier::Need;

record! {
    /// Says from their irreps whether bands are atomic, fragile, topological or those of a semimetal.
    ///
    /// Give `irreps` with a group; or `model` and `bands`; or `trace`.
    pub struct Analyse {
        /// The multiplicity of each irrep at the k of `bandreps.kpoints`, by label.
        irreps: Option<Map<i64>>,
        /// With `irreps`: an ITA number, a Hermann–Mauguin symbol, or a BNS number as text.
        group: Option<String>,
        /// In place of `group`: a structure, whose atoms also tell whether atomic bands are obstructed.
        structure: Option<LatticeInput>,
        /// In place of `group`: every operation of one cell, as `-y,x,z+1/2`.
        operations: Option<Vec<String>>,
        /// Another setting, as its cell in the group's. Labels are always those of the default one.
        transform: Option<String>,
        /// With `irreps`: whether they are double-valued.
        spinor: bool = false,
        /// A tight-binding or Wannier model.
        model: Option<ModelInput>,
        /// The trace.txt of vasp2trace or IrRep.
        trace: Option<File>,
        /// Neighbouring bands of the model or the trace, counted from 0; all of the trace's by default.
        bands: Option<Range>,
        /// Whether time reversal counts. By default it does not for `irreps`, does for a `trace`, and does for a `model`
        /// that has it.
        time_reversal: Option<bool>,
        /// Whether to part the bands into their isolated groups, and judge each.
        split: bool = false,
        /// How far an atom may be from its image, in Å; 0.001 unless given.
        symprec: Option<f64>,
    }

    pub struct Term {
        /// The site's Wyckoff letter.
        wyckoff: String,
        /// The irrep of the site's group.
        site_irrep: String,
        /// Its coefficient.
        count: i64,
    }
    pub struct Part {
        /// Its bands, counted from 0.
        bands: Vec<usize>,
        /// What it is.
        kind: Kind,
        /// Its indicators.
        indicators: Vec<i64>,
        /// Its decomposition, its indicators or its crossing, as text.
        reason: String,
    }
    pub struct Analysed {
        /// What the bands are.
        kind: Kind,
        /// The group's ITA number; for a magnetic group, that with which its BNS number begins.
        number: i64,
        /// The orders of the indicator group's cyclic factors.
        indicator_group: Vec<i64>,
        /// One for each factor, in a basis of seitz's own; none for a semimetal.
        indicators: Vec<i64>,
        /// With inversion, the weak indicators in CDML's primitive cell; null for a semimetal.
        z2w: Option<[i64; 3]>,
        /// With inversion, the odd states at its eight k, modulo 4; with spin and time reversal, their Kramers pairs.
        z4: Option<i64>,
        /// For atomic or fragile bands, one way to write them as band representations; on the atoms, if there is one.
        decomposition: Vec<Term>,
        /// For a semimetal, where the bands must meet others.
        crossing: Option<String>,
        /// For atomic bands of a known structure, whether some of their charge centres must sit off the atoms.
        obstructed: Option<bool>,
        /// The bands' irreps, by label; null if they cut a degenerate level.
        irreps: Option<Map<i64>>,
        /// With `split`, the smallest groups of bands that symmetry lets be isolated.
        parts: Option<Vec<Part>>,
        /// The verdict and its reasons.
        summary: String,
    }
}

impl Analyse {
    fn bands(self, context: &Context) -> Result<Bands> {
        let Self {
            irreps,
            group,
            structure,
            operations,
            transform,
            spinor,
            model,
            trace,
            bands,
            time_reversal,
            symprec,
            ..
        } = self;
        let range = bands.map(|Range(listed)| {
            let is_run = listed.first().is_some_and(|&first| first >= 0)
                && listed
                    .iter()
                    .tuple_windows()
                    .all(|(a, b)| a.checked_add(1) == Some(*b));
            is_run
                .then(|| listed[0] as usize..listed[0] as usize + listed.len())
                .ok_or_else(|| Error::new("give a run of bands, such as 0..17").at("bands"))
        });
        let names_group = group.is_some() || structure.is_some() || operations.is_some();
        ensure!(
            irreps.is_some() || !names_group,
            "a `model` or a `trace` brings its own group; give `group` or `structure` only with `irreps`"
        );
        match (irreps, model, trace, range.transpose()?) {
            (Some(Map(irreps)), None, None, None) => {
                let fields = GroupFields {
                    group,
                    structure,
                    symprec,
                    operations,
                    transform,
                    time_reversal: time_reversal == Some(true),
                };
                let mut bands =
                    Bands::typed(Points::new(&fields.group(context)?, spinor)?, &irreps)
                        .at("irreps")?;
                bands.occupied = fields
                    .structure
                    .map(|given| Bands::positions_of(&given.sites(symprec, context)?))
                    .transpose()?;
                Ok(bands)
            }
            (None, Some(model), None, Some(range)) => {
                let model = model.load(Need::Symmetry, context)?.model;
                model.bands(&[(range.end - 1) as i64]).at("bands")?;
                Bands::of_model(
                    &model,
                    range,
                    time_reversal,
                    symprec.unwrap_or(DEFAULT_SYMPREC),
                    context,
                )
                .at("model")
            }
            (None, None, Some(file), range) => Trace::read(&file)
                .and_then(|trace| Bands::of_trace(&trace, range, time_reversal))
                .at("trace"),
            _ => bail!("give `irreps` with a group; or `model` and `bands`; or `trace`"),
        }
    }
}

fn reason(verdict: &Verdict, orders: &[i64]) -> String {
    let term = |(own, count): &(seitz_band_topology::BandRep, i64)| {
        format!(
            " {} {}{own}",
            if *count < 0 { '−' } else { '+' },
            if count.abs() > 1 {
                format!("{} ", count.abs())
            } else {
                String::new()
            }
        )
    };
    let sum = || {
        verdict
            .decomposition
            .iter()
            .sorted_by_key(|(_, count)| *count < 0)
            .map(term)
            .join("")
            .trim_start_matches(" + ")
            .to_string()
    };
    let standard = verdict.parities.map_or(String::new(), |[x, y, z, z4]| {
        format!("; (z2w; z4) = ({x},{y},{z}; {z4})")
    });
    match (verdict.kind, verdict.is_obstructed) {
        (Kind::Semimetal, _) => format!(
            "they meet other bands {}",
            verdict.crossing.as_deref().unwrap_or_default()
        ),
        (Kind::Topological, _) => format!(
            "the indicators are ({}) in {}{standard}",
            verdict.indicators.iter().join(","),
            written_group(orders)
        ),
        (_, Some(true)) => format!("{}; some charge centres must sit off the atoms", sum()),
        _ => sum(),
    }
}

impl Operation for Analyse {
    const NAME: &str = "bandreps.analyse";
    type Output = Analysed;

    fn run(self, context: &Context) -> Result<Analysed> {
        let split = self.split;
        let bands = self.bands(context)?;
        let table = Table::at(bands.points.clone())?;
        let points = &bands.points;
        let verdict = table.judge(&bands, bands.range.clone())?;
        let orders = table.indicator_group();
        let group = points.cosets.group;
        let part = |range| {
            let own = table.judge(&bands, range)?;
            Ok(Part {
                reason: reason(&own, &orders),
                bands: own.bands.collect(),
                kind: own.kind,
                indicators: own.indicators,
            })
        };
        let parts = split
            .then(|| context.map_each(table.isolated(&bands), part))
            .transpose()?;

        let is_grey = !group.is_unitary() && group.grey().is_some();
        let name = seitz_symmetry::SpaceGroup::numbered(group.number)
            .filter(|_| is_grey)
            .map_or(group.to_string(), |plain| {
                format!("{plain} with time reversal")
            });
        let mut summary = format!(
            "{} bands of {name}, {}-valued\n",
            bands.range.len(),
            if points.spinor { "double" } else { "single" }
        );
        summary.extend(
            verdict
                .counts
                .iter()
                .map(|counts| format!("irreps: {}\n", written_irreps(points, counts))),
        );
        summary += &format!("{}: {}\n", verdict.kind.word(), reason(&verdict, &orders));
        if verdict.kind == Kind::Topological && is_grey && !points.spinor {
            context.warn("without spin–orbit coupling, an indicator that is not zero means nodes at general points, not an insulator");
        }
        let line = |part: &Part| {
            [
                format!("{}..{}", part.bands[0], part.bands[part.bands.len() - 1]),
                part.kind.word().into(),
                part.reason.clone(),
            ]
        };
        summary.extend(parts.iter().map(|parts| {
            format!(
                "\n{}",
                tabulated(["bands", "kind", "why"], parts.iter().map(line))
            )
        }));
        let term = |(own, count): (seitz_band_topology::BandRep, i64)| Term {
            wyckoff: own.wyckoff.letter.into(),
            site_irrep: own.site_irrep,
            count,
        };
        Ok(Analysed {
            kind: verdict.kind,
            number: group.number.into(),
            indicator_group: orders,
            indicators: verdict.indicators,
            z2w: verdict.parities.map(|[x, y, z, _]| [x, y, z]),
            z4: verdict.parities.map(|[.., z4]| z4),
            decomposition: verdict.decomposition.into_iter().map(term).collect(),
            crossing: verdict.crossing,
            obstructed: verdict.is_obstructed,
            irreps: verdict.counts.map(|counts| Map(points.labelled(&counts))),
            parts,
            summary,
        })
    }
}
