//! The `pdmlab` command, from outside.

mod course;
mod devices;
mod encoding;
mod figures;
mod files;
mod records;
mod run;
mod safety;
mod sweep;
mod textbook;
mod worst;

use std::collections::HashMap;
use std::path::{Path, PathBuf};
use std::process::Output;

use serde_json::Value;

/// A folder to run commands in. It starts with the example inputs.
struct Desk(tempfile::TempDir);

type Row = HashMap<String, String>;

fn in_project(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

fn read_csv(path: &Path) -> Vec<Row> {
    csv::Reader::from_path(path).unwrap().deserialize().map(Result::unwrap).collect()
}

impl Desk {
    fn new() -> Self {
        let desk = Self(tempfile::tempdir().unwrap());
        for example in in_project("examples/data").read_dir().unwrap().map(Result::unwrap) {
            std::fs::copy(example.path(), desk.0.path().join(example.file_name())).unwrap();
        }
        desk
    }

    fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    fn write(&self, name: &str, contents: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), contents).unwrap();
    }

    fn read(&self, name: &str) -> String {
        std::fs::read_to_string(self.path(name)).unwrap()
    }

    fn table(&self, name: &str) -> Vec<Row> {
        read_csv(&self.path(name))
    }

    fn attempt(&self, line: &str, input: &str) -> Output {
        let mut command = assert_cmd::Command::new(env!("CARGO_BIN_EXE_pdmlab"));
        command.current_dir(self.0.path()).args(line.split(' ')).write_stdin(input).output().unwrap()
    }

    #[track_caller]
    fn pipe(&self, line: &str, input: &str) -> String {
        let output = self.attempt(line, input);
        assert!(output.status.success(), "{line}: {}", String::from_utf8_lossy(&output.stderr));
        String::from_utf8(output.stdout).unwrap()
    }

    #[track_caller]
    fn run(&self, line: &str) -> String {
        self.pipe(line, "")
    }

    #[track_caller]
    fn json(&self, line: &str) -> Value {
        serde_json::from_str(&self.run(&format!("{line} --json"))).unwrap()
    }

    #[track_caller]
    fn refuses(&self, line: &str, status: i32, cause: &str) {
        let output = self.attempt(line, "");
        let message = String::from_utf8_lossy(&output.stderr);
        assert!(
            output.status.code() == Some(status) && message.contains(cause),
            "{line}: {}: {message}",
            output.status
        );
    }
}
