//! Runs the binary in a scratch folder and reads what it wrote.

use std::collections::BTreeMap;
use std::path::{Path, PathBuf};
use std::process::{Command, Output};

use ndarray::Array2;
use num_complex::Complex64;

/// The program under test: the one that Cargo built, or the absolute path in `RWZ_BINARY`.
pub fn binary() -> String {
    std::env::var("RWZ_BINARY").unwrap_or(env!("CARGO_BIN_EXE_rwz").into())
}

/// Lets Open MPI run as any user, with more ranks than cores, and on this machine alone.
/// Version 5 starts no daemon there, and fails if its launcher is confined to the loopback.
pub const LOCAL_MPI: [(&str, &str); 11] = [
    ("OMPI_ALLOW_RUN_AS_ROOT", "1"),
    ("OMPI_ALLOW_RUN_AS_ROOT_CONFIRM", "1"),
    ("OMPI_MCA_rmaps_base_oversubscribe", "1"),
    ("OMPI_MCA_hwloc_base_binding_policy", "none"),
    ("PRTE_MCA_rmaps_default_mapping_policy", ":oversubscribe"),
    ("PRTE_MCA_hwloc_default_binding_policy", "none"),
    ("OMPI_MCA_mpi_yield_when_idle", "1"),
    ("OMPI_MCA_pml", "ob1"),
    ("OMPI_MCA_btl", "self,vader"),
    ("OMPI_MCA_oob_tcp_if_include", "lo"),
    ("PMIX_MCA_ptl_tcp_if_include", "lo"),
];

/// A path in the repository.
pub fn repository(path: &str) -> PathBuf {
    Path::new(env!("CARGO_MANIFEST_DIR")).join(path)
}

pub fn read_json(path: &Path) -> serde_json::Value {
    serde_json::from_slice(&std::fs::read(path).unwrap()).unwrap()
}

/// A file of `tests/reference`.
pub fn reference(name: &str) -> serde_json::Value {
    read_json(&repository("tests/reference").join(name))
}

pub fn numbers(list: &serde_json::Value) -> Vec<f64> {
    list.as_array().unwrap().iter().map(|number| number.as_f64().unwrap()).collect()
}

/// A scratch working directory, removed when dropped.
pub struct Sandbox(tempfile::TempDir);

impl Sandbox {
    pub fn new() -> Self {
        Self(tempfile::tempdir().unwrap())
    }

    pub fn path(&self, name: &str) -> PathBuf {
        self.0.path().join(name)
    }

    pub fn write(&self, name: &str, content: impl AsRef<[u8]>) {
        std::fs::write(self.path(name), content).unwrap();
    }

    /// `rwz` with arguments split at white space; under `mpirun` unless `ranks` is 0.
    pub fn command(&self, ranks: usize, arguments: &str) -> Command {
        let mut command = if ranks == 0 {
            Command::new(binary())
        } else {
            let mut launcher = Command::new(std::env::var("MPIRUN").unwrap_or("mpirun".into()));
            launcher.envs(LOCAL_MPI).args(["-n", &ranks.to_string(), &binary()]);
            launcher
        };
        command.args(arguments.split_whitespace()).current_dir(self.0.path());
        command.env("RAYON_NUM_THREADS", "1").env_remove("RUST_LOG");
        command
    }

    /// Runs a command that must succeed.
    #[track_caller]
    pub fn succeed(&self, ranks: usize, arguments: &str) -> Printed {
        Printed::expect(self.command(ranks, arguments).output().unwrap(), 0)
    }

    /// Runs a command that must exit with 2, and returns its message.
    #[track_caller]
    pub fn refuse(&self, ranks: usize, arguments: &str) -> String {
        Printed::expect(self.command(ranks, arguments).output().unwrap(), 2).stderr
    }

    /// Saves `input` as `NAME.yaml` and runs it into the folder `NAME`.
    #[track_caller]
    pub fn run(&self, name: &str, input: &str, ranks: usize, options: &str) -> Waveforms {
        self.write(&format!("{name}.yaml"), input);
        self.succeed(ranks, &format!("run {name}.yaml -o {name} {options}"));
        self.waveforms(name)
    }

    /// Runs `input` alone, and with these `options` on so many ranks. The bits, the defaults, the
    /// sampling error and the warnings are the same. Returns the two logs.
    #[track_caller]
    pub fn assert_same_on_ranks(&self, input: &str, ranks: usize, options: &str) -> [String; 2] {
        self.write("both.yaml", input);
        let [(alone, first), (shared, second)] =
            [(0, ""), (ranks, options)].map(|(ranks, options)| {
                let log = self
                    .succeed(ranks, &format!("run both.yaml -o both --overwrite {options}"))
                    .stderr;
                let (summary, stored) =
                    (self.summary("both"), std::fs::read_to_string(self.path("both/input.yaml")));
                let problem = stored.unwrap().split("parallel:").next().unwrap().to_owned();
                let facts =
                    (problem, summary["warnings"].clone(), summary["sampling_error"].clone());
                ((self.waveforms("both"), facts), log)
            });
        shared.0.assert_same_bits(&alone.0);
        assert_eq!(shared.1, alone.1);
        [first, second]
    }

    /// Runs `inputs/NAME.yaml` into the folder `NAME`.
    #[track_caller]
    pub fn run_example(&self, name: &str, ranks: usize, options: &str) -> Waveforms {
        let input = std::fs::read_to_string(repository(&format!("inputs/{name}.yaml"))).unwrap();
        self.run(name, &input, ranks, options)
    }

    pub fn waveforms(&self, folder: &str) -> Waveforms {
        Waveforms::read(&self.path(folder).join("waveforms.h5"))
    }

    /// The sorted names in a folder; none if it is missing.
    pub fn names(&self, folder: &str) -> Vec<String> {
        let entries = std::fs::read_dir(self.path(folder)).into_iter().flatten().flatten();
        let mut names: Vec<_> = entries.map(|e| e.file_name().into_string().unwrap()).collect();
        names.sort();
        names
    }

    /// Every file under a folder, with its bytes.
    pub fn contents(&self, folder: &str) -> BTreeMap<PathBuf, Vec<u8>> {
        let mut files = BTreeMap::new();
        for name in self.names(folder).into_iter().filter(|name| name != ".lock") {
            let inner = format!("{folder}/{name}");
            match std::fs::read(self.path(&inner)) {
                Ok(bytes) => drop(files.insert(inner.into(), bytes)),
                Err(_) => files.extend(self.contents(&inner)),
            }
        }
        files
    }

    pub fn copy_folder(&self, from: &str, to: &str) {
        for (path, bytes) in self.contents(from) {
            let copy = self.path(to).join(path.strip_prefix(from).unwrap());
            std::fs::create_dir_all(copy.parent().unwrap()).unwrap();
            std::fs::write(copy, bytes).unwrap();
        }
    }

    pub fn summary(&self, run: &str) -> serde_json::Value {
        self.json(&format!("{run}/summary.json"))
    }

    pub fn json(&self, name: &str) -> serde_json::Value {
        read_json(&self.path(name))
    }
}

pub struct Printed {
    pub stdout: String,
    pub stderr: String,
}

impl Printed {
    #[track_caller]
    pub fn expect(output: Output, code: i32) -> Self {
        let stdout = String::from_utf8_lossy(&output.stdout).into_owned();
        let stderr = String::from_utf8_lossy(&output.stderr).into_owned();
        assert_eq!(output.status.code(), Some(code), "{stdout}\n{stderr}");
        Self { stdout, stderr }
    }
}

/// Every dataset of an HDF5 file, as rows of complex numbers.
pub struct Waveforms(pub BTreeMap<String, Array2<Complex64>>);

impl Waveforms {
    pub fn read(path: &Path) -> Self {
        // No lock: children that other tests start meanwhile would inherit it.
        let file =
            hdf5::File::with_options().with_fapl(|p| p.file_locking(false)).open(path).unwrap();
        let mut all = Self(Default::default());
        all.add(&file);
        all
    }

    fn add(&mut self, group: &hdf5::Group) {
        for dataset in group.datasets().unwrap() {
            let values: Vec<Complex64> = if dataset.dtype().unwrap().is::<Complex64>() {
                dataset.read_raw().unwrap()
            } else {
                dataset.read_raw::<f64>().unwrap().into_iter().map(Complex64::from).collect()
            };
            let shape = dataset.shape();
            let shape = (shape.first().copied().unwrap_or(1), shape.iter().skip(1).product());
            self.0
                .insert(dataset.name()[1..].into(), Array2::from_shape_vec(shape, values).unwrap());
        }
        group.groups().unwrap().iter().for_each(|inner| self.add(inner));
    }

    #[track_caller]
    pub fn column(&self, name: &str, column: usize) -> Vec<Complex64> {
        let Some(dataset) = self.0.get(name) else { panic!("no {name} in {:?}", self.0.keys()) };
        dataset.column(column).to_vec()
    }

    #[track_caller]
    pub fn real(&self, name: &str, column: usize) -> Vec<f64> {
        self.column(name, column).iter().map(|value| value.re).collect()
    }

    /// The master function of the `mode`-th mode at an observer.
    #[track_caller]
    pub fn master(&self, observer: &str, mode: usize) -> Vec<Complex64> {
        self.column(&format!("observers/{observer}/master"), mode)
    }

    #[track_caller]
    pub fn assert_same_bits(&self, other: &Self) {
        assert!(
            self.0.keys().eq(other.0.keys()),
            "{:?} against {:?}",
            self.0.keys(),
            other.0.keys()
        );
        let bits = |value: &Complex64| (value.re.to_bits(), value.im.to_bits());
        for ((name, ours), theirs) in self.0.iter().zip(other.0.values()) {
            assert_eq!(ours.shape(), theirs.shape(), "shape of {name}");
            let differing = ours.iter().zip(theirs).position(|(a, b)| bits(a) != bits(b));
            assert_eq!(differing, None, "first differing value of {name}");
        }
    }
}

/// The largest modulus; NaN if any value is.
pub fn peak(values: &[Complex64]) -> f64 {
    values.iter().map(|value| value.norm()).max_by(|a, b| a.abs().total_cmp(&b.abs())).unwrap()
}

/// The largest difference of two series of one length, relative to the peak of `expected`.
#[track_caller]
pub fn relative_error(actual: &[Complex64], expected: &[Complex64]) -> f64 {
    assert_eq!(actual.len(), expected.len());
    let differences: Vec<_> = actual.iter().zip(expected).map(|(a, b)| a - b).collect();
    peak(&differences) / peak(expected)
}

/// A smooth series at another time, from the 12 nearest samples.
pub fn interpolate(times: &[f64], values: &[Complex64], time: f64) -> Complex64 {
    assert!(times[0] <= time && time <= times[times.len() - 1], "{time} is outside the series");
    let first = times.partition_point(|&t| t < time).saturating_sub(6).min(times.len() - 12);
    let weight = |i: usize| -> f64 {
        let others = (first..first + 12).filter(|&j| j != i);
        others.map(|j| (time - times[j]) / (times[i] - times[j])).product()
    };
    (first..first + 12).map(|i| values[i] * weight(i)).sum()
}
