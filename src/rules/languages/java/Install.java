import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.nio.file.attribute.PosixFilePermissions;
import java.util.*;
import java.util.regex.Pattern;
import java.util.stream.Collectors;

/**
 * Installs what a build has made: the jars in a folder of the application's own, and a launcher for each main class.
 * Arguments: the list of modules that `BuiltModule` reads, the launcher's template, the package's name, the folder to install
 * into, and a folder for what it has found out. All of mplayer's Java compiles with Java 8.
 */
public final class Install {
  /** The folders of modules that serve the project's developers. */
  private static final Pattern CHORES = Pattern.compile(
      "(?i)(^|[/_.-])(examples?|samples?|demos?|tests?|testing|testsuite|its?|e2e|bench\\w*|jmh|perf\\w*|docs?|fuzz\\w*"
          + "|archetypes?|buildsrc|build-?(tools?|logic))($|[/_.-])");

  private static final String FRONT = "main|app|application|cli|launcher|cmd|cmdline|command-?line|dist|distribution|standalone";

  private final String name;
  private final Path root;
  private final Map<Path, String> placed = new HashMap<>();

  private Install(String name, Path root) {
    this.name = name;
    this.root = root;
  }

  /** Those that the build files name, or else all that there are. Of two modules with one main class, the later has more. */
  private static List<Program> programsOf(List<BuiltModule> all) throws IOException {
    List<BuiltModule> wanted = all.stream().filter(one -> !CHORES.matcher(one.folder).find()).collect(Collectors.toList());
    Map<String, Program> programs = new LinkedHashMap<>();
    for (BuiltModule module : wanted) for (Program one : Program.declaredIn(module)) programs.put(one.identity(), one);
    if (programs.isEmpty())
      for (BuiltModule module : wanted) for (Program one : Program.foundIn(module)) programs.put(one.identity(), one);
    return new ArrayList<>(programs.values());
  }

  private static String spelled(String text) {
    return text.replaceAll("([a-z0-9])([A-Z])", "$1-$2").toLowerCase(Locale.ROOT).replaceAll("[^a-z0-9.+]+", "-").replaceAll("^[-.]+", "");
  }

  /** The foremost program has the package's name. The others add their module's or their class's to that. */
  private Map<String, Program> named(List<Program> programs) {
    Map<Program, String> endings = new LinkedHashMap<>();
    for (Program one : programs) {
      boolean isAlone = programs.stream().filter(other -> other.module == one.module).count() == 1;
      String own = spelled(isAlone ? one.module.name : one.identity().replaceAll(".*[.$]|Kt$", ""));
      endings.put(one, own.replaceFirst("^" + Pattern.quote(name) + "(-|$)", ""));
    }
    Program foremost = programs.size() == 1 ? programs.get(0) : null;
    for (String pattern : Arrays.asList("|" + Pattern.quote(spelled(name)), FRONT))
      for (Program one : programs) if (foremost == null && endings.get(one).matches(pattern)) foremost = one;

    Map<String, Program> commands = new TreeMap<>();
    for (Program one : programs) if (one.command != null) commands.put(spelled(one.command), one);
    for (Program one : programs) {
      if (one.command != null) continue;
      String command = one == foremost ? name : name + "-" + endings.get(one);
      commands.put(commands.containsKey(command) ? name + "-" + spelled(one.identity()) : command, one);
    }
    return commands;
  }

  /** Returns its path in the package. */
  private String place(Jar jar) throws IOException {
    if (placed.containsKey(jar.path)) return placed.get(jar.path);
    String file = jar.path.getFileName().toString().replaceAll("[^\\w.+-]", "_");
    String path = "/usr/share/" + name + "/" + file;
    for (int count = 2; placed.containsValue(path); count++) path = "/usr/share/" + name + "/" + count + "-" + file;
    Path target = root.resolve(path.substring(1));
    Files.createDirectories(target.getParent());
    jar.copyTo(target);
    Files.setPosixFilePermissions(target, PosixFilePermissions.fromString("rw-r--r--"));
    placed.put(jar.path, path);
    return path;
  }

  private static String quoted(String word) {
    return word.matches("[\\w./:=,+-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
  }

  private void addLauncher(String command, Program program, String template) throws IOException {
    List<String> paths = new ArrayList<>();
    for (Jar jar : program.classPath) paths.add(place(jar));
    String arguments = program.arguments(paths).stream().map(Install::quoted).collect(Collectors.joining(" "));
    Path launcher = root.resolve("usr/bin/" + command);
    Files.createDirectories(launcher.getParent());
    write(launcher, template.replace("@LEAST@", String.valueOf(program.leastJava())).replace("@ARGUMENTS@", arguments));
    Files.setPosixFilePermissions(launcher, PosixFilePermissions.fromString("rwxr-xr-x"));
    System.out.println("mplayer: /usr/bin/" + command + " starts " + program.identity());
  }

  private static void write(Path file, String text) throws IOException {
    Files.write(file, text.getBytes(StandardCharsets.UTF_8));
  }

  public static void main(String[] arguments) throws IOException {
    String template = new String(Files.readAllBytes(Paths.get(arguments[1])), StandardCharsets.UTF_8);
    Install install = new Install(arguments[2], Paths.get(arguments[3]));
    Path found = Paths.get(arguments[4]);
    Map<String, Program> commands = install.named(programsOf(BuiltModule.listedIn(Paths.get(arguments[0]))));
    Map<String, Jar> others = new TreeMap<>();
    int least = 0;
    for (Map.Entry<String, Program> entry : commands.entrySet()) {
      Program program = entry.getValue();
      install.addLauncher(entry.getKey(), program, template);
      least = Math.max(least, program.leastJava());
      for (Jar jar : program.module.needed) if (!jar.isBuilt()) others.put(jar.path.getFileName().toString(), jar);
    }
    write(found.resolve("least"), String.valueOf(least));
    write(found.resolve("commands"), commands.keySet().stream().map(one -> one + "\n").collect(Collectors.joining()));
    Licences.write(others, found.resolve("licences"));
  }
}
