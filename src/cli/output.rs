//! Writes the result, to a file or to the process's own streams.

use std::io::{ErrorKind, Write};
use std::path::{Path, PathBuf};

use super::Output;

/// Moves the result into the file, which appears whole or not at all and is never one of the inputs.
pub fn write_result(output: &mut Output, path: &Path, inputs: &[PathBuf]) {
    let target = path.canonicalize().unwrap_or_else(|_| path.into());
    let written = match inputs.iter().any(|input| input.canonicalize().is_ok_and(|input| input == target)) {
        true => Err(std::io::Error::other("it is one of the inputs")),
        false => replace(&target, std::mem::take(&mut output.stdout).as_bytes()),
    };
    if let Err(error) = written {
        let stderr = format!("{}error: cannot write {}: {error}\n", output.stderr, path.display());
        *output = Output { stdout: String::new(), stderr, code: 2 };
    }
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
