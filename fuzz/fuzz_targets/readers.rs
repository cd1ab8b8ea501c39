//! Any bytes are read or refused. Their number picks the reader and its options.

#![no_main]

use std::io::Cursor;

use pdmlab_formats::{Format, GraphFile, NumberFile, ReadOptions, Text, read_keys};
use pdmlab_simulator::{Machine, Params, Result};

fn read(bytes: &[u8]) -> Result<()> {
    let (mut text, mut options) = (Text::new("input", Cursor::new(bytes.to_vec()))?, ReadOptions::default());
    let (machine, choice) = (Machine::new(Params::new(1, 16, 4096)?), bytes.len() / 16);
    match bytes.len() % 16 {
        0 => return read_keys(&machine, &mut text, &options).map(drop),
        1 => return NumberFile::new(text, &options)?.load(&machine).map(drop),
        2 => return GraphFile::of_lists(text, options)?.load_list(&machine).map(drop),
        3 => options.format = Some(Format::NAMES[choice % Format::NAMES.len()].1),
        4 => options.header = Some(choice.is_multiple_of(2)),
        5 => options.labels = Some(["name", "label", "id"][choice % 3].into()),
        6 => {
            options.columns = Some([["2", "1", "3"], ["source", "target", "cost"]][choice % 2].map(String::from).into())
        }
        _ => {}
    }
    let mut file = GraphFile::new(text, options)?;
    while file.has_graph()? {
        file.load_embedded::<f64>(&machine)?;
    }
    Ok(())
}

libfuzzer_sys::fuzz_target!(|bytes: &[u8]| drop(read(bytes)));
