//! Writes the programs of some seeds to files, so that any build of the compiler can be run on them.

use std::error::Error;
use std::path::Path;
use std::{env, fs};

use fsub_generator::{Fault, Seed, Settings, imported_files};
use fsub_generator::{doubtful_program, expansion, ill_typed_program, program};

const USAGE: &str =
    "the arguments are: well-typed|expanded|wrong-pattern|doubtful FIRST..END FOLDER";

fn main() -> Result<(), Box<dyn Error>> {
    let arguments: Vec<_> = env::args().skip(1).collect();
    let [source, seeds, folder] = &arguments[..] else { return Err(USAGE.into()) };
    let (first, end) = seeds.split_once("..").ok_or(USAGE)?;
    fs::create_dir_all(folder)?;
    for number in first.parse()?..end.parse()? {
        let (settings, seed) = (Settings::of_seed(number), Seed::new(number));
        let made = match source.as_str() {
            "well-typed" => Some(program(settings, &seed)),
            "expanded" => Some(expansion(settings, &seed)),
            "wrong-pattern" => ill_typed_program(settings, Fault::Pattern, &seed),
            "doubtful" => Some(doubtful_program(settings, &seed)),
            _ => return Err(USAGE.into()),
        };
        let Some(made) = made else { continue };
        let name = format!("{number}-{:?}.fsub", made.theme);
        for (name, text) in [vec![(&*name, &*made.text)], imported_files(&made.text)].concat() {
            fs::write(Path::new(folder).join(name), text)?;
        }
    }
    Ok(())
}
