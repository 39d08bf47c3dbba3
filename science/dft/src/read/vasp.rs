//! VASP: any one of its files of bands, or the folder of a run.

mod eigenval;
mod projections;
mod settings;
mod sphere;
mod vaspout;
mod vasprun;
mod wavecar;

use super::atoms::{self, Magnetism};
use super::files::{Folder, optional, with_text};
use super::states::Unusable;
use crate::{ReadOptions, Run, Spin};
use seitz_base::{Context, Error, LentFile, Result, ensure};
use seitz_math::fixed;
use settings::Settings;

pub use eigenval::is_eigenval;
pub use wavecar::is_wavecar;

/// VASP's files agree on the energies to the four decimals of `vasprun.xml`, in eV.
const SAME_ENERGY: f64 = 2e-4;

/// The kinds of file that hold bands.
#[derive(Clone, Copy, PartialEq)]
pub enum Output {
    Vasprun,
    Vaspout,
    Eigenval,
    Wavecar,
    Procar,
}

/// Their names, in the order in which a folder is searched: the one that tells most comes first.
pub const OUTPUTS: [(&str, Output); 5] = [
    ("vasprun.xml", Output::Vasprun),
    ("vaspout.h5", Output::Vaspout),
    ("EIGENVAL", Output::Eigenval),
    ("WAVECAR", Output::Wavecar),
    ("PROCAR", Output::Procar),
];

/// The run that a file describes, with whatever its `folder` adds.
pub fn read(
    file: &LentFile,
    output: Output,
    folder: Folder,
    options: &ReadOptions,
    context: &Context,
) -> Result<(Run, Magnetism)> {
    ensure!(
        !options.kpoints_opt || matches!(output, Output::Vasprun | Output::Vaspout),
        "`kpoints_opt` needs vasprun.xml or vaspout.h5"
    );
    let mut settings = match folder.find("INCAR") {
        Some(incar) if !matches!(output, Output::Vasprun | Output::Vaspout) => {
            with_text(incar, context, |text| Ok(Settings::of_incar(text)))?
        }
        _ => Settings::default(),
    };
    let mut run = match output {
        Output::Vasprun => vasprun::read(file, &mut settings, options, context)?,
        Output::Vaspout => vaspout::read(file, &mut settings, options, context)?,
        Output::Eigenval => eigenval::read(file, &settings, context)?,
        Output::Wavecar => wavecar::Wavecar::open(file, context)?.run,
        Output::Procar => projections::procar(file, context)?,
    };
    ensure!(
        output != Output::Procar
            || run.spin != Spin::Unpolarised
            || settings.number("ISPIN") != Some(2.0),
        "{} is cut short or from another run: it has one spin, and INCAR has ISPIN = 2",
        file.name()
    );
    let axis = settings.spin_axis(options.saxis)?;

    // WAVECAR and PROCAR have the points of KPOINTS.
    let beside = |name| folder.find(name).filter(|_| !options.kpoints_opt);
    let wavecar = beside("WAVECAR");
    if let Some(file) = wavecar.or((output == Output::Wavecar).then_some(file)) {
        add_waves(&mut run, file, axis, context);
    }
    if run.spin == Spin::Spinor {
        run.spin_orbit = (!settings.is_empty()).then(|| settings.flag("LSORBIT"));
    }
    if run.structure.is_none() && options.structure.is_none() {
        add_atoms(&mut run, folder, context)?;
    }
    if let Some(file) = beside("PROCAR")
        && options.projections
        && run.projections.is_none()
    {
        let procar = projections::procar(file, context).and_then(|own| same_run(own, &run, file));
        run.projections =
            optional(procar, "the projections are", context).and_then(|own| own.projections);
    }
    if let Some(projections) = &mut run.projections {
        projections::turn_spins(projections, axis);
    }
    if !options.kpoints_opt {
        run.doubt_fermi_energy(context);
    }
    let magnetism = settings.magnetism(&run, folder.find("OUTCAR"), axis, context);
    Ok((run, magnetism))
}

/// What another file of the folder holds, if that is the same run. Files of an earlier run often stay behind.
fn same_run(other: Run, run: &Run, file: &LentFile) -> Result<Run> {
    /// EIGENVAL has seven digits of k.
    const SAME_K: f64 = 1e-5;
    let mut pairs = other.kpoints.iter().zip(&run.kpoints);
    ensure!(
        other.energies.shape() == run.energies.shape()
            && pairs.all(|(a, b)| fixed::norm(&fixed::subtract(a, b)) < SAME_K)
            && run.has_energies(other.energies.elements(), SAME_ENERGY),
        "{} is from another run than the rest of its folder, since its k-points or energies differ",
        file.name()
    );
    Ok(other)
}

/// Gives the run the wave functions of a WAVECAR, and whatever else only that tells.
fn add_waves(run: &mut Run, file: &LentFile, axis: settings::SpinAxis, context: &Context) {
    let opened = wavecar::Wavecar::open(file, context).and_then(|wavecar| {
        let own = same_run(wavecar.run, run, file)?;
        Ok((own, wavecar.waves))
    });
    match opened {
        Ok((own, waves)) => {
            run.spin = own.spin;
            run.lattice = run.lattice.take().or(own.lattice);
            run.fermi_energy = run.fermi_energy.or(own.fermi_energy);
            run.waves = Some(Box::new(waves.with_axis(axis)));
        }
        Err(why) => run.waves = Some(Box::new(Unusable(why))),
    }
}

/// Takes the atoms from CONTCAR, which has them as the run left them, or else from POSCAR.
fn add_atoms(run: &mut Run, folder: Folder, context: &Context) -> Result<()> {
    let Some(file) = folder.find("CONTCAR").or(folder.find("POSCAR")) else {
        return Ok(());
    };
    let structure = seitz_formats::read(&file.whole(context)?, context)?;
    atoms::adopt(run, structure).map_err(|why| Error::new(format!("{}: {why}", file.name())))
}
