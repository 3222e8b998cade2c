//! A crate outside the checkout, built with Cargo as a user's would be.

use std::path::{Path, PathBuf};
use std::process::{Command, Output};

pub const CHECKOUT: &str = env!("CARGO_MANIFEST_DIR");

/// All projects share one target folder, so the dependencies are built once.
pub fn target() -> PathBuf {
    Path::new(env!("CARGO_TARGET_TMPDIR")).join("outside/target")
}

pub struct Project {
    pub folder: PathBuf,
}

impl Project {
    /// A program in edition 2024 with the default features.
    pub fn new(name: &str, main: &str) -> Self {
        let project = Self::empty(name);
        project.write("Cargo.toml", manifest(name, "2024", "") + "[workspace]\n");
        project.write("src/main.rs", main);
        project
    }

    pub fn empty(name: &str) -> Self {
        let folder = target().with_file_name(name);
        let _ = std::fs::remove_dir_all(&folder);
        let project = Self { folder };
        // Offline, with the versions that the checkout was built with.
        project.write("Cargo.lock", std::fs::read(Path::new(CHECKOUT).join("Cargo.lock")).unwrap());
        project
    }

    pub fn write(&self, path: &str, content: impl AsRef<[u8]>) {
        let path = self.folder.join(path);
        std::fs::create_dir_all(path.parent().unwrap()).unwrap();
        std::fs::write(path, content).unwrap();
    }

    pub fn cargo(&self, arguments: &str) -> Output {
        let mut command = Command::new(env!("CARGO"));
        command.args(["--offline", "--quiet", "--color=never"]).args(arguments.split(' '));
        command.current_dir(&self.folder).env("CARGO_TARGET_DIR", target());
        command.env_remove("RUSTFLAGS").env_remove("CARGO_ENCODED_RUSTFLAGS").output().unwrap()
    }

    /// The standard output of a command that must succeed without a warning.
    #[track_caller]
    pub fn succeeds(&self, arguments: &str) -> String {
        let output = self.cargo(arguments);
        let messages = String::from_utf8_lossy(&output.stderr);
        assert!(output.status.success() && messages.is_empty(), "{messages}");
        String::from_utf8(output.stdout).unwrap()
    }

    /// Whether `cargo check` passes, and what it says.
    pub fn check(&self) -> (bool, String) {
        let output = self.cargo("check");
        (output.status.success(), String::from_utf8(output.stderr).unwrap().replace('\\', "/"))
    }
}

/// `options` go into the dependency's table.
pub fn manifest(name: &str, edition: &str, options: &str) -> String {
    format!(
        "[package]\nname = \"{name}\"\nversion = \"0.0.0\"\nedition = \"{edition}\"\n\n\
         [dependencies]\ncnf-grammar = {{ path = {CHECKOUT:?}{options} }}\n\n"
    )
}
