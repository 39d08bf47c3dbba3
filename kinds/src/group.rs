//! Groups as parameters.

use crate::lattice::{LatticeInput, StructureRecord};
use crate::treatment::{OnMoments, OnOccupancies, Treatment};
use seitz_representations::Group;
use seitz_sdk::{At, Context, FromValue, Kind, Result, Typed, Value, record};
use seitz_symmetry::DEFAULT_SYMPREC;

record! {
    /// A group, field by field. Give one of `group`, `structure` and `operations`.
    pub struct GroupFields {
        /// An ITA number, a Hermann–Mauguin symbol, or a BNS number as text.
        group: Option<String>,
        /// A structure in any cell. Its group is taken in the default setting.
        structure: Option<LatticeInput>,
        /// How far an atom of `structure` may be from its image, in Å; 0.001 unless given.
        symprec: Option<f64>,
        /// Every operation of one cell, as `-y,x,z+1/2`, with `,-1` after an antiunitary one.
        operations: Option<Vec<String>>,
        /// Another setting, as its cell in the group's: `c,a,b;0,0,1/4`.
        transform: Option<String>,
        /// Whether time reversal is added to the group, which makes it grey.
        time_reversal: bool = false,
    }
}

impl GroupFields {
    /// The group that the fields describe.
    pub fn group(&self, context: &Context) -> Result<Group> {
        // Moments make the group a magnetic one.
        let treatment = Treatment::new(OnMoments::Used, OnOccupancies::Dropped);
        let sites = match &self.structure {
            Some(input) => Some(
                input
                    .take_sites(treatment, self.symprec, context)
                    .at("structure")?,
            ),
            None => None,
        };
        let structure = sites
            .as_ref()
            .map(|sites| (&sites.structure, sites.symprec.unwrap_or(DEFAULT_SYMPREC)));
        let mut group = Group::from_parameters(
            self.group.as_deref(),
            structure,
            self.operations.as_deref(),
            context,
        )?;
        if let Some(transform) = &self.transform {
            group = group.transformed(transform).at("transform")?;
        }
        if self.time_reversal {
            group.with_time_reversal().at("time_reversal")
        } else {
            Ok(group)
        }
    }
}

/// A group as one parameter: a structure or its file, a name or number, a list of operations, or [`GroupFields`].
#[derive(Clone, Debug)]
pub struct GroupInput(Box<GroupFields>);

impl Typed for GroupInput {
    const REVISION: i64 = GroupFields::REVISION;

    fn kind() -> Kind {
        Kind::OneOf(vec![
            Kind::File,
            Kind::Text,
            Vec::<String>::kind(),
            StructureRecord::kind(),
            GroupFields::kind(),
        ])
    }
}

impl FromValue for GroupInput {
    fn from_value(value: &Value) -> Result<Self> {
        // Anything but a record of the fields stands for one of them.
        let field = match value {
            Value::Text(name) if seitz_symmetry::NAMED_LATTICES.contains(&name.as_str()) => {
                "structure"
            }
            Value::Text(_) => "group",
            Value::Record(_) if value.get("lattice").is_none() => {
                return Ok(Self(GroupFields::from_value(value)?.into()));
            }
            Value::File(_) | Value::Record(_) => "structure",
            _ => "operations",
        };
        let fields = Value::record([
            (field, value.clone()),
            ("time_reversal", Value::Bool(false)),
        ]);
        Ok(Self(GroupFields::from_value(&fields)?.into()))
    }
}

impl GroupInput {
    /// The group.
    pub fn group(&self, context: &Context) -> Result<Group> {
        self.0.group(context)
    }
}

/// Declares an operation's parameters, after those through which it takes a group.
#[doc(hidden)]
#[macro_export]
macro_rules! takes_group {
    ($(#[doc = $doc:literal])* pub struct $name:ident { $($fields:tt)* }) => {
        seitz_sdk::record! {
            $(#[doc = $doc])*
            pub struct $name {
                /// An ITA number, a Hermann–Mauguin symbol, or a BNS number as text. A symbol such as `Pbnm` or
                /// `Fd-3m:1` brings its own setting.
                group: Option<String>,
                /// In place of `group`: a structure in any cell. Its group is taken in the default setting.
                structure: Option<$crate::LatticeInput>,
                /// How far an atom of `structure` may be from its image, in Å; 0.001 unless given.
                symprec: Option<f64>,
                /// In place of `group`: every operation of one cell, as `-y,x,z+1/2`, with `,-1` after an antiunitary
                /// one.
                operations: Option<Vec<String>>,
                $($fields)*
                /// Whether the irreps are double-valued, as for electrons with spin–orbit coupling.
                spinor: bool = false,
                /// Whether time reversal is added to the group, which makes it grey.
                time_reversal: bool = false,
            }
        }

        impl $name {
            /// The group, in the setting `transform` if one is given.
            fn given(&self, transform: Option<&str>, context: &seitz_sdk::Context) -> seitz_sdk::Result<seitz_representations::Group> {
                let source = $crate::GroupFields {
                    group: self.group.clone(),
                    structure: self.structure.clone(),
                    symprec: self.symprec,
                    operations: self.operations.clone(),
                    transform: transform.map(String::from),
                    time_reversal: self.time_reversal,
                };
                source.group(context)
            }
        }
    };
}
