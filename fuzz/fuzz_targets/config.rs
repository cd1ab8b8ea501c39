//! Any text is a config, or is refused.

#![no_main]

libfuzzer_sys::fuzz_target!(|text: &str| drop(pdmlab_config::Config::parse("input", text)));
