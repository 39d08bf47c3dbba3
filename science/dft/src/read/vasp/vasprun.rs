//! `vasprun.xml`. The bands are those of its last step.

use super::projections;
use super::settings::Settings;
use crate::read::files::{optional, with_text};
use crate::read::xml::Element;
use crate::read::{atoms, binary};
use crate::{Density, Projections, ReadOptions, Run, Spin};
use itertools::Itertools;
use seitz_base::{Array, Context, Error, LentFile, Result, ensure};
use seitz_symmetry::Structure;

/// What is said of a run that has more bands than were asked for.
pub const HAS_KPOINTS_OPT: &str = "the run also has the bands of KPOINTS_OPT; give it as `{path, kpoints_opt: true}` to read those";

pub fn read(
    file: &LentFile,
    settings: &mut Settings,
    options: &ReadOptions,
    context: &Context,
) -> Result<Run> {
    with_text(file, context, |text| {
        let root = Element::parse(text)?;
        // <parameters> has the values that VASP used, and <incar> a few more.
        for section in ["parameters", "incar"]
            .iter()
            .filter_map(|name| root.find(name))
        {
            note_settings(section, settings);
        }
        // The last steps of a run with a force field have no bands.
        let step = root
            .all("calculation")
            .rfind(|step| step.find("eigenvalues").is_some());
        let step = step.ok_or_else(|| Error::new("none of its steps lists bands"))?;
        let cycles = step.all("scstep").count() as f64;
        if cycles > 1.0 && settings.number("NELM") == Some(cycles) {
            context.warn(format!(
                "the run took all of its NELM = {cycles} electronic steps, so it may not have converged"
            ));
        }

        warn_of_unfinished_relaxation(&root, settings, context);

        let extra = step
            .find("eigenvalues_kpoints_opt")
            .or(root.find("eigenvalues_kpoints_opt"));
        let (mut run, projected) = if options.kpoints_opt {
            let extra = extra.ok_or_else(|| Error::new("it has no bands of KPOINTS_OPT"))?;
            let run = bands(extra.get("kpoints")?, extra.get("eigenvalues")?, settings)?;
            (run, "projected_kpoints_opt")
        } else {
            if extra.is_some() {
                context.warn(HAS_KPOINTS_OPT);
            }
            let run = bands(root.get("kpoints")?, step.get("eigenvalues")?, settings)?;
            (run, "projected")
        };
        let structure = structure(&root, step)?;
        run.electrons = settings.number("NELECT");
        // The density of KPOINTS_OPT comes first in the file, with a Fermi energy from those points.
        let is_extra = |dos: &&Element| dos.attribute("comment").as_deref() == Some("kpoints_opt");
        let grids_dos = step.all("dos").find(|dos| !is_extra(dos));
        if let Some(dos) = grids_dos {
            let fermi_energy = dos.named("efermi").and_then(|energy| energy.exactly(1));
            run.fermi_energy = fermi_energy.ok().map(|energy| energy[0]);
        }
        if options.projections {
            if let Some(array) = step.find(projected).or(root.find(projected)) {
                let read = projected_bands(array, structure.species.len(), &run);
                run.projections = optional(read, "the projections are", context);
            }
            let own_dos = step
                .all("dos")
                .find(|dos| is_extra(dos) == options.kpoints_opt);
            if let Some(dos) = own_dos {
                let read = density(dos, run.spin.channels());
                run.density = optional(read, "the file's density of states is", context);
            }
        }
        run.set_structure(structure);
        Ok(run)
    })
}

/// The file does not say whether the forces converged, but a relaxation that has done so stops early.
fn warn_of_unfinished_relaxation(root: &Element, settings: &Settings, context: &Context) {
    let steps = root.all("calculation").count() as f64;
    let is_relaxation = settings
        .number("IBRION")
        .is_some_and(|method| (1.0..=3.0).contains(&method));
    if is_relaxation && steps > 1.0 && settings.number("NSW") == Some(steps) {
        context.warn(format!(
            "the relaxation took all of its NSW = {steps} steps, so it may not have converged"
        ));
    }
}

fn note_settings(section: &Element, settings: &mut Settings) {
    for child in section.children() {
        match child.name() {
            "separator" => note_settings(child, settings),
            _ => settings.set(&child.attribute("name").unwrap_or_default(), child.text()),
        }
    }
}

fn structure(root: &Element, step: &Element) -> Result<Structure> {
    let rows = root.get("atominfo")?.named("atoms")?.get("set")?.all("rc");
    let species = rows.map(|row| {
        // VASP cuts these two symbols short.
        Ok(match row.get("c")?.text() {
            "X" => "Xe".to_string(),
            "r" => "Zr".to_string(),
            symbol => symbol.to_string(),
        })
    });
    let atoms = step.get("structure").or_else(|_| root.named("finalpos"))?;
    atoms::structure(
        atoms::lattice(&atoms.get("crystal")?.named("basis")?.numbers()?, 1.0)?,
        &atoms.named("positions")?.numbers()?,
        species.collect::<Result<_>>()?,
    )
}

fn bands(kpoints: &Element, eigenvalues: &Element, settings: &Settings) -> Result<Run> {
    let list = binary::triples(&kpoints.named("kpointlist")?.numbers()?);
    let columns = eigenvalues.get("array")?.all("field").count().max(1);
    let channels = eigenvalues.get("array/set")?.all("set").collect_vec();
    let spin = match channels.len() {
        2 => Spin::Collinear,
        _ if settings.has_spinors() => Spin::Spinor,
        _ => Spin::Unpolarised,
    };
    let bands = eigenvalues.get("array/set/set/set")?.numbers()?.len() / columns;

    let mut energies = Vec::new();
    let mut occupations = Vec::new();
    for channel in &channels {
        let points = channel.all("set").collect_vec();
        ensure!(
            points.len() == list.len(),
            "it lists the bands of {} of its {} k-points",
            points.len(),
            list.len()
        );
        for point in points {
            for row in point.exactly(bands * columns)?.chunks(columns) {
                energies.push(row[0]);
                occupations.extend(row.get(1));
            }
        }
    }
    let energies = Array::new([channels.len(), list.len(), bands], energies);
    let mut run = Run::new("VASP", spin, list, energies)?;
    run.set_occupations(occupations);
    run.set_weights(kpoints.named("weights")?.numbers()?);

    // From version 6.3 on, each label has the number of its point, from 1.
    for label in kpoints
        .find("kpoints_labels")
        .map_or(&[][..], Element::children)
    {
        if let (Some(name), Ok(number)) = (label.attribute("name"), label.text().parse::<usize>()) {
            run.labels.push((number.saturating_sub(1), name));
        }
    }
    Ok(run)
}

fn projected_bands(projected: &Element, atoms: usize, run: &Run) -> Result<Projections> {
    let array = projected.get("array")?;
    let names = array
        .all("field")
        .map(|field| field.text().to_string())
        .collect_vec();
    projections::from_sets(array.get("set")?.numbers()?, &names, atoms, run)
}

/// The rows are an energy, the density and its integral. Spinors have three more sets, for their spin.
fn density(dos: &Element, channels: usize) -> Result<Density> {
    let mut energies = Vec::new();
    let mut total = Vec::new();
    for set in dos.get("total/array/set")?.all("set").take(channels) {
        let rows = binary::triples(&set.numbers()?);
        energies = rows.iter().map(|row| row[0]).collect();
        total.extend(rows.iter().map(|row| row[1]));
    }
    Density::of_file(energies, total, channels)
}
