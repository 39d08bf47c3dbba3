//! What the crates of each release export, used as its users could. Add to this file, and change nothing in it.

#![cfg(feature = "bundled")]

use seitz_sdk::{Context, Either, File, FromValue, IntoValue, Result, record};

record! {
    struct Everything {
        lattice: seitz_crystal::LatticeInput,
        structure: seitz_crystal::StructureRecord,
        operation: seitz_crystal::OperationRecord,
        format: seitz_crystal::Format = seitz_crystal::Format::Cif,
        k: seitz_irreps::KInput,
        basis: seitz_irreps::KBasis,
        wigner: seitz_irreps::Wigner,
        path: seitz_kgrid::Path,
        tick: seitz_kgrid::Tick,
        gamma: seitz_kgrid::Gamma,
        code: seitz_kgrid::Code,
        class: seitz_supercells::Class,
        count: seitz_supercells::Count,
        cluster: seitz_betts::Cluster,
        criterion: seitz_betts::Criterion,
        model: seitz_tb::ModelInput,
        points: seitz_tb::PointList,
    }
}

#[test]
fn the_first_releases_items_work_under_their_old_paths() -> Result<()> {
    let context = &Context::serial();
    assert_eq!(<Everything as seitz_sdk::Typed>::kind().members().len(), 17);
    let sites: seitz_crystal::Sites =
        seitz_crystal::LatticeInput::Named("fcc".into()).sites(None, context)?;
    let file: File = seitz_crystal::Format::Poscar.write(&sites.structure, context)?;
    let read: Result<seitz_symmetry::Structure> = seitz_crystal::read(&file, context);
    assert_eq!(
        seitz_crystal::supercell(&seitz_tb::embedded(&read?)?, &seitz_math::rows::identity(3))?
            .species
            .len(),
        1
    );

    let group =
        seitz_irreps::Group::from_structure(&sites.structure, seitz_irreps::NEAR_TWELFTH, context)?;
    let k: seitz_irreps::Wavevector = group.wavevector(
        &Either::Second("L".into()),
        seitz_irreps::KBasis::Conventional,
        context,
    )?;
    let little: seitz_irreps::LittleGroup =
        seitz_irreps::little(&group.clone().with_time_reversal()?, k, false)?;
    assert_eq!(little.irreps[0].wigner, Some(seitz_irreps::Wigner::A));
    assert_eq!(
        seitz_irreps::cell_characters(&group, &sites.structure, [0.0; 3], false, context)?
            .irreps
            .len(),
        10
    );

    let (lattice, on_k) = (
        &sites.structure.lattice,
        seitz_kgrid::Group::of(&sites, true, context)?,
    );
    let demand = seitz_kgrid::Demand {
        min_distance: 2.0,
        min_points: 1,
        gamma: seitz_kgrid::Gamma::Auto,
        vacuum: None,
    };
    let seitz_kgrid::Choice {
        grid, shift, count, ..
    } = seitz_kgrid::search(lattice, &on_k, demand, context)?.0;
    let grid = seitz_kgrid::Grid::new(&grid, shift)?;
    let orbits = seitz_kgrid::Orbits::of(&grid, &on_k, false, context)?;
    let kpoints: seitz_sdk::Array<f64, 2> =
        seitz_kgrid::first_zone(&grid, &orbits.representatives, lattice, context)?;
    assert_eq!(
        seitz_tb::Path::of(Either::First(kpoints.clone())).shape()[0],
        count as usize
    );
    let no_ticks = seitz_kgrid::Path {
        kpoints,
        distances: Vec::new(),
        ticks: Vec::new(),
    };
    assert!(seitz_kgrid::Code::Vasp.path(&no_ticks).is_err());

    let (classes, _): (seitz_supercells::Classes, _) =
        seitz_supercells::enumerate(&sites.symmetry()?, &[4], true, context)?.remove(0);
    let (parent, matrices) = (
        seitz_betts::Parent::new(&sites)?,
        seitz_betts::Supercells::from_value(&classes.into_value())?,
    );
    assert_eq!(
        parent.classify(&matrices, context)?.into_value().count(),
        Some(7)
    );

    let hoppings = vec![seitz_tb::Hopping {
        from: 0,
        to: 0,
        cell: [1, 0, 0],
        amplitude: seitz_sdk::Complex64::ONE,
    }];
    let (lattice, orbitals, onsite) = (Some(lattice.clone()), vec![[0.0; 3]], vec![0.0]);
    let model = seitz_tb::Model {
        dimension: 3,
        lattice,
        orbitals,
        onsite,
        hoppings,
        structure: None,
        characters: None,
    };
    assert_eq!(
        model
            .hamiltonian(&seitz_tb::snapped([0.0; 3], context))?
            .trace()
            .re,
        2.0
    );
    let actions: Vec<seitz_tb::Action> = seitz_tb::Basis::of(&model, 1e-3)?.actions(false)?;
    assert_eq!(actions.len(), 48);
    Ok(())
}

record! {
    struct Physics {
        lattice: seitz_kinds::LatticeInput,
        group: seitz_kinds::GroupInput,
        model: seitz_kinds::ModelInput,
        kpoints: seitz_kinds::KPointsInput,
    }

    struct Given {
        structure: seitz_kinds::StructureRecord,
        model: seitz_kinds::ModelRecord,
    }
}

impl seitz_sdk::Operation for Physics {
    const NAME: &str = "released.physics";
    type Output = Given;

    fn run(self, context: &Context) -> Result<Given> {
        let structure: seitz_symmetry::Structure = self.lattice.structure(context)?;
        let group: seitz_representations::Group = self.group.group(context)?;
        let gamma =
            seitz_representations::little(&group, seitz_representations::Wavevector::ZERO, false)?;
        assert_eq!(gamma.find("GM4-")?.dim(), 3);
        let model: seitz_tight_binding::Model = self.model.build(context)?;
        let kpoints: seitz_tight_binding::KPoints = seitz_kinds::kpoints(self.kpoints, &model)?;
        assert!((model.levels(&kpoints, context)?[0] + 12.0).abs() < 1e-12);
        Ok(Given {
            structure: structure.into(),
            model: model.into(),
        })
    }
}

#[test]
fn a_plugin_of_the_second_release_takes_and_gives_the_physics() -> Result<()> {
    use seitz_sdk::Value;
    let (fcc, gamma) = (Value::text("fcc"), vec![[0.0; 3]].into_value());
    let model = Value::record([("lattice", fcc.clone()), ("t", Value::Int(1))]);
    let with = [
        ("lattice", fcc),
        ("group", Value::text("Fm-3m")),
        ("model", model),
        ("kpoints", gamma),
    ];
    assert_eq!(seitz_sdk::run::<Physics>(&with)?.structure.species.len(), 1);
    Ok(())
}

record! {
    struct FromRun {
        run: seitz_kinds::RunInput,
        structure: seitz_kinds::LatticeInput,
        notes: seitz_sdk::Source,
    }

    struct Counted {
        electrons: f64,
        atoms: usize,
        total: f64,
    }
}

impl seitz_sdk::Operation for FromRun {
    const NAME: &str = "released.from_run";
    const CITE: &[&str] = &[];
    const IN_PARTS: bool = true;
    type Output = Counted;

    fn run(self, context: &Context) -> Result<Counted> {
        use seitz_kinds::{OnMoments, OnOccupancies, Treatment};
        let run = self.run.load(context)?;
        assert!(run.kpoints.len() == run.energies.shape()[1] && run.atoms().is_ok());
        let treatment = Treatment::new(OnMoments::Used, OnOccupancies::Refused);
        let structure = self.structure.take(treatment, context)?;
        let notes: &seitz_sdk::LentFile = &self.notes.files()[0];
        let mut total = 0.0;
        context.in_parts(
            notes.size() as usize,
            |part| Ok(vec![notes.read(part as u64, 1, context)?[0].into()]),
            |numbers| total += numbers[0],
        )?;
        let fault = seitz_sdk::Error::of(seitz_sdk::ErrorKind::Limit, "too large");
        assert_eq!(fault.kind(), seitz_sdk::ErrorKind::Limit);
        Ok(Counted {
            electrons: run.electrons.unwrap_or_default(),
            atoms: structure.species.len(),
            total,
        })
    }
}

#[test]
fn a_plugin_of_the_third_release_reads_runs_and_works_in_parts() -> Result<()> {
    use seitz_sdk::Value;
    let path = crate::support::in_repository("tests/fixtures/releases/0.1.2/run.xml.gz");
    let with = [
        (
            "run",
            File::new("run.xml.gz", std::fs::read(path)?).into_value(),
        ),
        ("structure", Value::text("honeycomb")),
        ("notes", File::new("notes", vec![1, 2, 3]).into_value()),
    ];
    let counted = seitz_sdk::run::<FromRun>(&with)?;
    assert!(counted.electrons > 0.0);
    assert_eq!(counted.atoms, 2);
    assert_eq!(counted.total, 6.0);
    Ok(())
}
