import java.io.IOException;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.util.*;

/** One of a build's modules, as its build system tells of it. */
final class BuiltModule {
  String name;
  /** From the project's top. */
  String folder;
  /** What it has made. The first has its own classes. */
  final List<Jar> jars = new ArrayList<>();
  /** What it needs to run, in order. */
  final List<Jar> needed = new ArrayList<>();
  /** The main classes that its build file names, each with its command's name or null. */
  final Map<String, String> mains = new LinkedHashMap<>();
  /** For the Java that runs it. */
  final List<String> options = new ArrayList<>();

  /** Each line has a kind and its values, parted by tabs. It tells of the last `module` before it. */
  static List<BuiltModule> listedIn(Path file) throws IOException {
    List<BuiltModule> modules = new ArrayList<>();
    BuiltModule module = null;
    for (String line : Files.readAllLines(file)) {
      String[] words = line.split("\t", -1);
      switch (words[0]) {
        case "module":
          modules.add(module = new BuiltModule());
          module.name = words[1];
          module.folder = words[2];
          break;
        case "jar":
          Jar.at(Paths.get(words[1])).ifPresent(module.jars::add);
          break;
        case "needs":
          Jar.at(Paths.get(words[1])).ifPresent(module.needed::add);
          break;
        case "main":
          module.mains.putIfAbsent(words[1], words.length > 2 ? words[2] : null);
          break;
        case "option":
          module.options.add(words[1]);
          break;
        default:
          throw new IOException("the list of modules has the line " + line);
      }
    }
    return modules;
  }
}
