use mergehash_field::{Domain, Space};

/// What the series are: named columns, or points of a grid or a mesh. A series' number is its
/// column among the series, or its vertex, counted with the last axis fastest.
#[derive(Debug, Clone, Default)]
pub struct Nodes {
    names: Option<Vec<String>>,
    domain: Option<Domain>,
    /// Each coordinate's name and its component of a position.
    coordinates: Vec<(&'static str, usize)>,
}

impl Nodes {
    pub(crate) fn named(names: Vec<String>) -> Self {
        Self { names: Some(names), ..Self::default() }
    }

    pub(crate) fn at(domain: Domain) -> Self {
        let in_use = |component: usize| {
            (0..domain.vertex_count()).any(|vertex| domain.position(vertex)[component] != 0.0)
        };
        let coordinates = if let Space::Sphere { longitude, latitude } = domain.space() {
            let level = (0..3).find(|&c| c != longitude && c != latitude && in_use(c));
            let surface = [("longitude", longitude), ("latitude", latitude)];
            surface.into_iter().chain(level.map(|component| ("level", component))).collect()
        } else {
            ["x", "y", "z"].into_iter().zip(0..).filter(|&(_, c)| in_use(c)).collect()
        };
        Self { names: None, domain: Some(domain), coordinates }
    }

    /// The name of each series, if they have names.
    pub fn names(&self) -> Option<&[String]> {
        self.names.as_deref()
    }

    /// The grid or mesh whose vertices the series are, if any.
    pub fn domain(&self) -> Option<&Domain> {
        self.domain.as_ref()
    }

    /// `longitude`, `latitude` and perhaps `level`; or some of `x`, `y` and `z`; or none.
    pub fn coordinate_names(&self) -> impl Iterator<Item = &'static str> {
        self.coordinates.iter().map(|&(name, _)| name)
    }

    /// The coordinates of a series, in the order of their names; none if there is no such series.
    pub fn coordinates(&self, series: usize) -> impl Iterator<Item = f64> {
        let domain = self.domain.as_ref().filter(|domain| series < domain.vertex_count());
        let position = domain.map(|domain| domain.position(series));
        self.coordinates.iter().filter_map(move |&(_, component)| Some(tidy(position?[component])))
    }

    pub(crate) fn name(&self, series: usize) -> Option<&str> {
        Some(self.names.as_ref()?[series].as_str())
    }
}

/// A coordinate stored in single precision, as the short decimal that its author wrote.
fn tidy(value: f64) -> f64 {
    let single = value as f32;
    let is_widened = f64::from(single) == value && value.fract() != 0.0;
    if is_widened { single.to_string().parse().unwrap_or(value) } else { value }
}
