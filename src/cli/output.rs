//! Writes the result, to a file or to the process's own streams.

use std::io::{ErrorKind, Read, Write};
use std::path::{Path, PathBuf};

use super::Output;

/// The endings of the files that ctl reads.
const INPUT_ENDINGS: [&str; 12] =
    ["krss", "racer", "lisp", "tbox", "abox", "csv", "tsv", "tab", "owl", "ofn", "ttl", "rdf"];

/// The number of the open file that a path such as `/dev/stdout` or `/dev/fd/3` stands for.
fn descriptor(path: &Path) -> Option<u32> {
    let follow = |link: &PathBuf| Some(link.parent()?.join(link.read_link().ok()?));
    std::iter::successors(Some(path.to_path_buf()), follow).take(40).find_map(|link| {
        let folder = link.parent()?.canonicalize().ok()?;
        let is_listing = folder.ends_with("fd") && (folder.starts_with("/proc") || folder.starts_with("/dev"));
        link.file_name()?.to_str()?.parse().ok().filter(|_| is_listing)
    })
}

fn is_among(path: &Path, inputs: &[PathBuf]) -> bool {
    path.canonicalize()
        .is_ok_and(|target| inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == target)))
}

/// Moves the result into the file, which appears whole or not at all and is never one of the inputs. A stream is added to.
pub fn write_result(output: &mut Output, path: &Path, inputs: &[PathBuf]) {
    let stream = if path.as_os_str() == "-" { Some(1) } else { descriptor(path) };
    if stream == Some(1) {
        return;
    }
    let result = std::mem::take(&mut output.stdout);
    let written = match stream {
        Some(2) => return output.stderr += &result,
        _ if is_among(path, inputs) => Err(std::io::Error::other("it is one of the inputs")),
        Some(_) => {
            std::fs::File::options().append(true).open(path).and_then(|mut file| file.write_all(result.as_bytes()))
        }
        None => replace(&path.canonicalize().unwrap_or_else(|_| path.into()), result.as_bytes()),
    };
    if let Err(error) = written {
        let stderr = format!("{}error: cannot write {}: {error}\n", output.stderr, path.display());
        *output = Output { stdout: String::new(), stderr, code: 2 };
    }
}

/// Whether the file could be one that the `given` ones include, for a run that has not read them yet.
pub fn may_be_input(path: &Path, given: &[PathBuf]) -> bool {
    let ending = path.extension().and_then(|ending| ending.to_str()).unwrap_or_default().to_ascii_lowercase();
    let start = start_of(path);
    let is_lisp = start.trim_start_matches(['\u{feff}', ' ', '\t', '\r', '\n']).starts_with(['(', ';', '#']);
    is_among(path, given) || path.is_file() && (is_lisp || INPUT_ENDINGS.contains(&&*ending))
}

/// Whether the file holds a report that ctl has written for programs.
pub fn holds_report(path: &Path) -> bool {
    let start = start_of(path);
    start.starts_with("{\"version\":") || start.starts_with("<?xml") && start.contains("<testsuite name=\"ctl ")
}

fn start_of(path: &Path) -> String {
    let mut start = Vec::new();
    if path.is_file() && descriptor(path).is_none() {
        // What cannot be read has no start.
        let _ = std::fs::File::open(path).and_then(|file| file.take(256).read_to_end(&mut start));
    }
    String::from_utf8_lossy(&start).into()
}

fn replace(path: &Path, bytes: &[u8]) -> std::io::Result<()> {
    let existing = path.metadata().ok();
    // A device or a pipe is written to, not replaced.
    if existing.as_ref().is_some_and(|existing| !existing.is_file()) {
        return std::fs::write(path, bytes);
    }
    let folder = path.parent().filter(|folder| !folder.as_os_str().is_empty()).unwrap_or(Path::new("."));
    let mut draft = tempfile::Builder::new().make_in(folder, |path| std::fs::File::create_new(path))?;
    draft.write_all(bytes)?;
    existing.map_or(Ok(()), |existing| draft.as_file().set_permissions(existing.permissions()))?;
    draft.as_file().sync_all()?;
    draft.persist(path).map(drop).map_err(|failed| failed.error)
}

/// A reader that has gone away is no error; a full disk is one.
pub fn exit_with(output: &Output) -> ! {
    let (mut stdout, mut stderr) = (std::io::stdout().lock(), std::io::stderr().lock());
    // There is nowhere to report that standard error cannot be written.
    let _ = stderr.write_all(output.stderr.as_bytes());
    match stdout.write_all(output.stdout.as_bytes()).and_then(|()| stdout.flush()) {
        Err(error) if error.kind() != ErrorKind::BrokenPipe => {
            let _ = writeln!(stderr, "error: cannot write the result: {error}");
            signal_hook::low_level::exit(2)
        }
        _ => signal_hook::low_level::exit(output.code.into()),
    }
}
