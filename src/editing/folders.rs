//! Where each system expects a program to keep its files.

use std::env;
use std::ffi::OsString;
use std::path::PathBuf;

#[derive(Clone, Copy)]
pub enum Folder {
    /// For what the user would miss.
    State,
    Cache,
}

impl Folder {
    /// Our own folder of this kind, which may not exist yet.
    pub fn path(self) -> Option<PathBuf> {
        self.path_on(env::consts::OS, |name| env::var_os(name), env::home_dir())
    }

    /// A variable of the XDG standard has the last word on any system.
    fn path_on(
        self,
        system: &str,
        variable: impl Fn(&str) -> Option<OsString>,
        home: Option<PathBuf>,
    ) -> Option<PathBuf> {
        let set = |name| variable(name).map(PathBuf::from).filter(|path| path.has_root());
        let (chosen, on_macos, elsewhere) = match self {
            Folder::State => ("XDG_STATE_HOME", "Library/Application Support", ".local/state"),
            Folder::Cache => ("XDG_CACHE_HOME", "Library/Caches", ".cache"),
        };
        let usual = || match system {
            "windows" => set("LOCALAPPDATA").or_else(|| Some(home?.join("AppData").join("Local"))),
            "macos" => Some(home?.join(on_macos)),
            _ => Some(home?.join(elsewhere)),
        };
        Some(set(chosen).or_else(usual)?.join("fsub"))
    }
}

#[cfg(test)]
mod tests {
    use super::*;

    #[test]
    fn each_system_has_its_own_place_unless_a_variable_says_otherwise() {
        for (system, (name, value), expected) in [
            ("linux", ("LOCALAPPDATA", "/local"), "/me/.local/state/fsub"),
            ("linux", ("XDG_STATE_HOME", "relative"), "/me/.local/state/fsub"),
            ("macos", ("", ""), "/me/Library/Application Support/fsub"),
            ("macos", ("XDG_STATE_HOME", "/state"), "/state/fsub"),
            ("windows", ("LOCALAPPDATA", "/local"), "/local/fsub"),
            ("windows", ("", ""), "/me/AppData/Local/fsub"),
        ] {
            let variable = |asked: &str| (asked == name).then(|| value.into());
            assert_eq!(
                Folder::State.path_on(system, variable, Some("/me".into())),
                Some(expected.into())
            );
        }
    }
}
