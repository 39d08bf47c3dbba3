//! Quantum ESPRESSO, from 6.2 on: `data-file-schema.xml`, and the `.save` folder around it.

mod projections;
mod waves;

use super::atoms::{self, BOHR, HARTREE, Magnetism};
use super::files::{Folder, optional, with_text};
use super::xml::Element;
use crate::{ReadOptions, Run, Spin};
use itertools::Itertools;
use seitz_base::{Array, Context, Error, LentFile, Result, bail, ensure};
use seitz_formats::fortran;
use seitz_math::fixed;
use seitz_symmetry::Structure;

pub const SCHEMA: &str = "data-file-schema.xml";

/// The run that an XML file describes, with whatever its `folder` adds.
pub fn read(
    file: &LentFile,
    folder: Folder,
    options: &ReadOptions,
    context: &Context,
) -> Result<(Run, Magnetism)> {
    with_text(file, context, |text| {
        let root = Element::parse(text)?;
        check_finished(&root, context)?;
        let output = root.get("output")?;
        let types = atom_types(output)?;
        let structure = structure(output, context)?;
        let mut run = bands(output, &structure)?;
        run.set_structure(structure);
        // Only a run of `bands` keeps the Fermi energy of the run before it.
        if calculation(&root) != Some("bands") {
            run.doubt_fermi_energy(context);
        }
        if let Some(both) = output.find("band_structure/two_fermi_energies") {
            let both = both.exactly(2)?;
            context.warn(format!(
                "the run has a fixed moment, and so no single Fermi energy: spin up has {:.4} eV, and spin down {:.4} eV",
                both[0] * HARTREE,
                both[1] * HARTREE
            ));
        }

        let points = output.get("band_structure")?.all("ks_energies");
        let counts = points
            .map(|point| point.number("npw"))
            .collect::<Result<_>>()?;
        run.waves = waves::Files::find(folder, &run, counts).map(|files| Box::new(files) as _);
        if let Some(file) = folder
            .find("atomic_proj.xml")
            .filter(|_| options.projections)
        {
            let projections = projections::read(file, folder, &types, &run, context);
            run.projections = optional(projections, "the projections are", context);
        }
        let magnetism = magnetism(output, &types, run.spin)?;
        Ok((run, magnetism))
    })
}

/// The kind of run, such as `scf`.
fn calculation<'a>(root: &Element<'a>) -> Option<&'a str> {
    root.find("input/control_variables/calculation")
        .map(Element::text)
}

/// With `scf_must_converge = .false.`, pw.x calls any cycle converged.
fn warn_of_scf_error(root: &Element, context: &Context) -> Result<()> {
    /// Some versions write the one in Ry and the other in Ha.
    const SLACK: f64 = 4.0;
    let error = root.number("output/convergence_info/scf_conv/scf_error")?;
    let threshold = root.number("input/electron_control/conv_thr")?;
    if let (Some(error), Some(threshold)) = (error, threshold)
        && error > SLACK * threshold
    {
        context.warn(format!(
            "the self-consistent cycle did not converge: its error is {:.0e} times `conv_thr`",
            error / threshold
        ));
    }
    Ok(())
}

/// Refuses a run that pw.x itself did not count as done.
fn check_finished(root: &Element, context: &Context) -> Result<()> {
    let status = root.number("exit_status")?.or(root.number("status")?);
    // Version 6 writes the status 0 even so. A run of bands has no cycle, and never counts as converged.
    let calculation = calculation(root);
    let has_cycle = calculation.is_some_and(|kind| !["bands", "nscf"].contains(&kind));
    let converged = root.find("output/convergence_info/scf_conv/convergence_achieved");
    let has_failed = has_cycle && converged.is_some_and(|flag| flag.text() == "false");
    ensure!(
        !has_failed && status != Some(2.0),
        "the run did not finish: its self-consistent cycle did not converge"
    );
    match status.unwrap_or(0.0) {
        0.0 | 3.0 => {}
        status => bail!("the run did not finish: pw.x stopped with the status {status}"),
    }
    if has_cycle {
        warn_of_scf_error(root, context)?;
    }
    let relaxed = root.find("output/convergence_info/opt_conv/convergence_achieved");
    let is_relaxation = calculation.is_some_and(|kind| kind.ends_with("relax"));
    if status == Some(3.0) || (is_relaxation && relaxed.is_some_and(|flag| flag.text() == "false"))
    {
        context.warn("the relaxation did not converge; the bands are those of its last step");
    }
    ensure!(
        root.find("output/band_structure/ks_energies").is_some(),
        "it holds no bands: the run did not finish, or it is not one of pw.x"
    );
    Ok(())
}

/// The `<species>` of each atom.
fn atom_types<'a>(output: &'a Element<'a>) -> Result<Vec<&'a Element<'a>>> {
    let types = output.get("atomic_species")?;
    let atoms = output.get("atomic_structure/atomic_positions")?.all("atom");
    atoms
        .map(|atom| types.named(&atom.attribute("name").unwrap_or_default()))
        .collect()
}

fn structure(output: &Element, context: &Context) -> Result<Structure> {
    let lattice = atoms::lattice(&output.get("atomic_structure/cell")?.numbers()?, BOHR)?;
    let mut positions = Vec::new();
    let mut labels = Vec::new();
    for atom in output.get("atomic_structure/atomic_positions")?.all("atom") {
        positions.extend(lattice.fractional(&atom.vector()?.map(|x| x * BOHR)));
        labels.push(atom.attribute("name").unwrap_or_default());
    }

    // Types that differ only in their label and moment are one species, so that symmetry can relate the two
    // sublattices of an antiferromagnet.
    let types = output.get("atomic_species")?;
    let setting = |label: &str, name| Some(types.named(label).ok()?.find(name)?.text());
    let start = |label: &str| {
        ["starting_magnetization", "spin_teta", "spin_phi"].map(|name| setting(label, name))
    };
    let is_magnetic = output.flag("band_structure/lsda") || output.flag("band_structure/noncolin");
    let distinct = labels.iter().unique().collect_vec();
    let mut species = Vec::new();
    for label in &labels {
        let element = seitz_formats::element_of_label(label);
        let mut siblings = distinct
            .iter()
            .filter(|other| *other != &label && seitz_formats::element_of_label(other) == element);
        let is_alike = siblings.all(|other| {
            let has_same_potential = setting(other, "pseudo_file") == setting(label, "pseudo_file");
            is_magnetic && has_same_potential && start(other) != start(label)
        });
        match element {
            Some(element) if is_alike => species.push(element.to_string()),
            Some(element) => {
                context.warn(format!(
                    "the run has several types of {element}, which count as different species"
                ));
                species.push(label.clone());
            }
            None => species.push(label.clone()),
        }
    }
    atoms::structure(lattice, &positions, species)
}

fn bands(output: &Element, structure: &Structure) -> Result<Run> {
    let bands = output.get("band_structure")?;
    let spin = match (bands.flag("lsda"), bands.flag("noncolin")) {
        (true, _) => Spin::Collinear,
        (_, true) => Spin::Spinor,
        _ => Spin::Unpolarised,
    };
    let alat = output.get("atomic_structure")?.attribute("alat");
    let alat = alat.as_deref().and_then(fortran::number);
    let alat = BOHR * alat.ok_or_else(|| Error::new("<atomic_structure> has no `alat`"))?;

    let points = bands.all("ks_energies").collect_vec();
    if let Some(listed) = bands.number("nks")? {
        ensure!(
            listed == points.len() as f64,
            "it lists the bands of {} of its {listed} k-points",
            points.len()
        );
    }
    let mut kpoints = Vec::new();
    let mut weights = Vec::new();
    for point in &points {
        // k is Cartesian, in units of 2π/alat.
        let k = point.get("k_point")?;
        let cartesian = k.vector()?.map(|x| x / alat);
        kpoints.push(fixed::times_column(&structure.lattice.matrix(), &cartesian));
        weights.extend(k.attribute("weight").as_deref().and_then(fortran::number));
    }

    // Each point lists the bands of spin up, and then those of spin down.
    let channels = spin.channels();
    let count = points[0].get("eigenvalues")?.numbers()?.len() / channels;
    let table = |name: &str, unit: f64| -> Result<Array<f64, 3>> {
        let mut by_channel = vec![Vec::new(); channels];
        for point in &points {
            let numbers = point.get(name)?.exactly(channels * count)?;
            for (channel, own) in by_channel.iter_mut().zip(numbers.chunks(count.max(1))) {
                channel.extend(own.iter().map(|x| x * unit));
            }
        }
        Ok(Array::new(
            [channels, points.len(), count],
            by_channel.concat(),
        ))
    };

    let mut run = Run::new(
        "Quantum ESPRESSO",
        spin,
        kpoints,
        table("eigenvalues", HARTREE)?,
    )?;
    run.set_weights(weights);
    if points[0].find("occupations").is_some() {
        run.set_occupations(table("occupations", 1.0)?.into_elements());
    }
    run.spin_orbit = Some(bands.flag("spinorbit"));
    run.electrons = bands.number("nelec")?;
    let fermi_energy = bands.number("fermi_energy")?;
    let fermi_energy = fermi_energy.or(bands.number("highestOccupiedLevel")?);
    run.fermi_energy = fermi_energy.map(|energy| energy * HARTREE);
    Ok(run)
}

/// From version 7 on, a self-consistent run lists each atom's moment. Any other has only its start.
fn magnetism(output: &Element, types: &[&Element], spin: Spin) -> Result<Magnetism> {
    let is_switched_off = output.find("magnetization/do_magnetization").is_some()
        && !output.flag("magnetization/do_magnetization");
    if spin == Spin::Unpolarised || (spin == Spin::Spinor && is_switched_off) {
        return Ok(Magnetism::None);
    }
    if let Some(sizes) = output.find("magnetization/Scalar_Site_Magnetic_Moments") {
        let sizes = sizes.numbers()?.into_iter();
        return Ok(Magnetism::Final(sizes.map(|m| [0.0, 0.0, m]).collect()));
    }
    if let Some(vectors) = output.find("magnetization/Site_Magnetizations") {
        return Ok(Magnetism::Final(vectors.numbers()?.as_chunks().0.to_vec()));
    }
    let mut moments = Vec::new();
    for species in types {
        let size = species.number("starting_magnetization")?.unwrap_or(0.0);
        // Both angles are in radians.
        let theta = species.number("spin_teta")?.unwrap_or(0.0);
        let phi = species.number("spin_phi")?.unwrap_or(0.0);
        let direction = match spin {
            Spin::Spinor => [
                theta.sin() * phi.cos(),
                theta.sin() * phi.sin(),
                theta.cos(),
            ],
            _ => [0.0, 0.0, 1.0],
        };
        moments.push(direction.map(|x| size * x));
    }
    Ok(Magnetism::Starting(moments, "`starting_magnetization`"))
}
