//! Hashes the source that the table operations are built from.

#[path = "../../build/source.rs"]
mod source;

fn main() -> std::io::Result<()> {
    let hash = source::source_hash("../..".as_ref(), "seitz-table")?;
    println!("cargo::rustc-env=SEITZ_TABLE_SOURCE={hash}");
    Ok(())
}
