import java.io.IOException;
import java.lang.reflect.Modifier;
import java.net.URL;
import java.net.URLClassLoader;
import java.util.*;

/** A main class, and the jars that it runs with. */
final class Program {
  final BuiltModule module;
  final String mainClass;
  /** Null unless the build file names it. */
  final String command;
  /** The module's jar, and those that it needs and does not hold. */
  final List<Jar> classPath = new ArrayList<>();

  private Program(BuiltModule module, Jar jar, String mainClass, String command) {
    this.module = module;
    this.mainClass = mainClass;
    this.command = command;
    if (jar != null) classPath.add(jar);
    for (Jar other : module.needed) if (jar == null || !jar.holds(other)) classPath.add(other);
  }

  private Jar jar() {
    return classPath.get(0);
  }

  private boolean exists() {
    return classPath.stream().anyMatch(one -> one.hasClass(mainClass));
  }

  private boolean isInManifest() {
    return mainClass.equals(jar().mainClass());
  }

  /** Spring Boot's main class only starts the application's. */
  String identity() {
    return isInManifest() ? jar().attribute("Start-Class").orElse(mainClass) : mainClass;
  }

  /** Of several jars that start one class, that which lacks least is the one that the project means. */
  static List<Program> declaredIn(BuiltModule module) {
    Map<String, Program> programs = new LinkedHashMap<>();
    for (Jar jar : module.jars) {
      Program one = new Program(module, jar, jar.mainClass(), null);
      if (!one.exists()) continue;
      one = new Program(module, jar, one.mainClass, module.mains.get(one.identity()));
      programs.merge(one.identity(), one, (a, b) -> b.classPath.size() < a.classPath.size() ? b : a);
    }
    Jar own = module.jars.isEmpty() ? null : module.jars.get(0);
    module.mains.forEach((mainClass, command) -> {
      Program one = new Program(module, own, mainClass, command);
      if (one.exists()) programs.putIfAbsent(mainClass, one);
    });
    return new ArrayList<>(programs.values());
  }

  /** Loading a class runs none of its code. */
  static List<Program> foundIn(BuiltModule module) throws IOException {
    List<Program> programs = new ArrayList<>();
    if (module.jars.isEmpty()) return programs;
    Jar own = module.jars.get(0);
    List<URL> urls = new ArrayList<>(Collections.singleton(own.path.toUri().toURL()));
    for (Jar jar : module.needed) urls.add(jar.path.toUri().toURL());
    try (URLClassLoader loader = new URLClassLoader(urls.toArray(new URL[0]), ClassLoader.getSystemClassLoader().getParent())) {
      for (String name : own.classesThatSay("([Ljava/lang/String;)V")) {
        // A shaded jar has its dependencies' classes too.
        if (module.needed.stream().anyMatch(other -> other.hasClass(name))) continue;
        try {
          int modifiers = Class.forName(name, false, loader).getDeclaredMethod("main", String[].class).getModifiers();
          if (Modifier.isStatic(modifiers) && Modifier.isPublic(modifiers)) programs.add(new Program(module, own, name, null));
        } catch (ReflectiveOperationException | LinkageError noProgram) {
          // Java could not start it either.
        }
      }
    }
    return programs;
  }

  /** A library may have a few classes for a Java that is later than the one that built the program. */
  int leastJava() throws IOException {
    int least = Math.max(8, jar().javaOf(identity()));
    for (Jar jar : module.needed) least = Math.max(least, jar.leastJava());
    return Math.min(least, Integer.parseInt(System.getProperty("java.specification.version").replaceFirst("^1\\.", "")));
  }

  /** For `java`. `paths` are those of the class path in the package. */
  List<String> arguments(List<String> paths) {
    List<String> words = new ArrayList<>(module.options);
    if (paths.size() == 1 && isInManifest()) {
      Collections.addAll(words, "-jar", paths.get(0));
      return words;
    }
    // Java follows these lines of the manifest only with -jar.
    List<String> opened = new ArrayList<>();
    for (String key : Arrays.asList("Add-Opens", "Add-Exports"))
      for (String one : jar().attribute(key).orElse("").split("\\s+"))
        if (!one.isEmpty()) opened.add("--" + key.toLowerCase(Locale.ROOT) + "=" + one + "=ALL-UNNAMED");
    jar().attribute("Enable-Native-Access").ifPresent(value -> opened.add("--enable-native-access=" + value));
    if (!opened.isEmpty()) words.add("-XX:+IgnoreUnrecognizedVMOptions");
    words.addAll(opened);
    Collections.addAll(words, "-cp", String.join(":", paths), mainClass);
    return words;
  }
}
