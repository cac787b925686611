import java.io.*;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.*;
import java.util.jar.JarFile;
import java.util.jar.Manifest;
import java.util.stream.Collectors;
import java.util.zip.*;

/** An archive of classes. */
final class Jar {
  private static final Map<Path, Optional<Jar>> OPEN = new HashMap<>();

  /** An archive can hold no earlier time than 1980. */
  private static final long DATE = 1000 * Math.max(315_619_200L, Long.parseLong(System.getenv("SOURCE_DATE_EPOCH")));

  /** What Java's Properties write above their values. */
  private static final String STORED_AT = "(?m)^#\\w{3} \\w{3} \\d\\d \\d\\d:\\d\\d:\\d\\d \\w+ \\d{4}\\r?\\n";
  private static final String BUILT_AT = "(?mi)^(Bnd-LastModified|Buil[dt]-(Time|Timestamp|Date|At)): .*\\r?\\n";

  /** Nothing signs a jar here. A signature has come along with a dependency's classes, and Java would refuse to start. */
  private static final String SIGNATURE = "META-INF/[^/]+\\.(SF|RSA|DSA|EC)";

  final Path path;
  final JarFile file;
  /** Of its files, in the order of their names. */
  final List<String> names;
  private final List<String> classes;
  private final Manifest manifest;

  private Jar(Path path) throws IOException {
    this.path = path;
    file = new JarFile(path.toFile(), false);
    manifest = file.getManifest();
    names = file.stream().filter(one -> !one.isDirectory()).map(ZipEntry::getName).distinct().sorted().collect(Collectors.toList());
    classes = names.stream()
        .filter(name -> name.endsWith(".class") && !name.startsWith("META-INF/") && !name.endsWith("-info.class"))
        .collect(Collectors.toList());
  }

  /** Nothing for a dependency that is no archive, such as a POM. */
  static Optional<Jar> at(Path path) throws IOException {
    boolean isArchive = Files.isRegularFile(path) && path.toString().matches(".*\\.(jar|war|zip)");
    if (!OPEN.containsKey(path)) OPEN.put(path, isArchive ? Optional.of(new Jar(path)) : Optional.empty());
    return OPEN.get(path);
  }

  /** The others have come from a repository, and stay as they are. */
  boolean isBuilt() throws IOException {
    return path.toRealPath().startsWith(System.getProperty("mplayer.project"));
  }

  Optional<String> attribute(String key) {
    return Optional.ofNullable(manifest).map(one -> one.getMainAttributes().getValue(key)).map(String::trim);
  }

  String mainClass() {
    return attribute("Main-Class").orElse("").replace('/', '.');
  }

  boolean hasClass(String name) {
    return file.getEntry(name.replace('.', '/') + ".class") != null;
  }

  /** Whole, or unpacked. A few classes in common may only be patched copies. */
  boolean holds(Jar other) {
    if (attribute("Start-Class").isPresent() || path.toString().endsWith(".war")) return true;
    List<String> own = other.classes.isEmpty() ? other.names : other.classes;
    return 2 * own.stream().filter(name -> file.getEntry(name) != null).count() > own.size();
  }

  /** Each character is a byte. */
  String read(String name) throws IOException {
    ByteArrayOutputStream bytes = new ByteArrayOutputStream();
    try (InputStream input = file.getInputStream(file.getEntry(name))) {
      byte[] buffer = new byte[1 << 14];
      for (int count; (count = input.read(buffer)) > 0; ) bytes.write(buffer, 0, count);
    }
    return bytes.toString("ISO-8859-1");
  }

  List<String> classesThatSay(String text) throws IOException {
    List<String> found = new ArrayList<>();
    for (String name : classes) if (read(name).contains(text)) found.add(name.replaceFirst("\\.class$", "").replace('/', '.'));
    return found;
  }

  /** The version of Java that a class was compiled for, wherever in the archive it is. */
  int javaOf(String className) throws IOException {
    String ending = className.replace('.', '/') + ".class";
    for (String name : classes) if (name.equals(ending) || name.endsWith("/classes/" + ending)) return javaAt(name);
    return 0;
  }

  private int javaAt(String name) throws IOException {
    String code = read(name);
    return code.length() < 8 ? 0 : code.charAt(7) - 44;
  }

  /** That of most of its classes, by a few of them. */
  int leastJava() throws IOException {
    List<Integer> versions = new ArrayList<>();
    for (int place = 0; place < classes.size(); place += 1 + classes.size() / 5) versions.add(javaAt(classes.get(place)));
    Collections.sort(versions);
    return versions.isEmpty() ? 0 : versions.get(versions.size() / 2);
  }

  private String withoutDates(String name) throws IOException {
    return read(name).replaceAll(name.endsWith(".properties") ? STORED_AT : BUILT_AT, "");
  }

  /** Old plugins write the clock's time, and take the files in the order of the disk. */
  void copyTo(Path target) throws IOException {
    Map<String, String> changed = new HashMap<>();
    for (String name : isBuilt() ? names : Collections.<String>emptyList())
      if (name.endsWith(".properties") || name.equals(JarFile.MANIFEST_NAME)) {
        String text = withoutDates(name);
        if (text.length() != file.getEntry(name).getSize()) changed.put(name, text);
      }
    if (!isBuilt() || (changed.isEmpty() && file.stream().allMatch(one -> one.getTime() <= DATE && !one.getName().matches(SIGNATURE)))) {
      Files.copy(path, target);
      return;
    }
    // Java looks for the manifest at the start.
    Set<String> all = new TreeSet<>(Comparator
        .comparing((String name) -> !name.equals("META-INF/") && !name.equals(JarFile.MANIFEST_NAME))
        .thenComparing(Comparator.naturalOrder()));
    file.stream().map(ZipEntry::getName).filter(name -> !name.matches(SIGNATURE)).forEach(all::add);
    try (ZipOutputStream output = new ZipOutputStream(new BufferedOutputStream(Files.newOutputStream(target)))) {
      for (String name : all) {
        byte[] bytes = (changed.containsKey(name) ? changed.get(name) : read(name)).getBytes(StandardCharsets.ISO_8859_1);
        CRC32 sum = new CRC32();
        sum.update(bytes);
        ZipEntry entry = new ZipEntry(name);
        entry.setTime(DATE);
        entry.setMethod(file.getEntry(name).getMethod());
        entry.setSize(bytes.length);
        entry.setCrc(sum.getValue());
        output.putNextEntry(entry);
        output.write(bytes);
      }
    }
  }
}
