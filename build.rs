//! Writes out the file types of the `ignore` crate, so that `--type` knows the names that ripgrep
//! does. Linking the crate would also switch on features of the regex crates that slow every start.

fn main() {
    println!("cargo::rerun-if-changed=build.rs");
    #[cfg(feature = "search")]
    {
        let types = ignore::types::TypesBuilder::new().add_defaults().definitions();
        let lines =
            types.iter().map(|kind| format!("{} {}\n", kind.name(), kind.globs().join(" ")));
        let directory =
            std::path::PathBuf::from(std::env::var_os("OUT_DIR").expect("run by cargo"));
        std::fs::write(directory.join("file_types"), lines.collect::<String>()).expect("writable");
    }
}
