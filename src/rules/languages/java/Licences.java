import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.nio.file.Paths;
import java.util.Map;
import javax.xml.XMLConstants;
import javax.xml.parsers.DocumentBuilderFactory;
import javax.xml.xpath.XPath;
import javax.xml.xpath.XPathFactory;
import org.w3c.dom.Document;

/** Notes the licences of the libraries that a package holds. Each follows a line that names it. */
final class Licences {
  private static final int MOST_PARENTS = 10;

  /** What the POM beside a jar says, or else one of its parents. Both lie in a repository's layout. */
  private static String declaredFor(Path jar) {
    try {
      DocumentBuilderFactory factory = DocumentBuilderFactory.newInstance();
      factory.setFeature(XMLConstants.FEATURE_SECURE_PROCESSING, true);
      XPath finder = XPathFactory.newInstance().newXPath();
      Path repository = Paths.get(System.getProperty("mplayer.repository"));
      Path folder = jar.getParent();
      for (int count = 0; count < MOST_PARENTS; count++) {
        Path pom = folder.resolve(folder.getParent().getFileName() + "-" + folder.getFileName() + ".pom");
        Document document = factory.newDocumentBuilder().parse(pom.toFile());
        String licence = finder.evaluate("normalize-space(/project/licenses/license/name)", document);
        if (!licence.isEmpty()) return "Published under " + licence.replaceAll("[^ -~]", "?") + ", without a licence file.";
        folder = repository.resolve(finder.evaluate(
            "concat(translate(/project/parent/groupId, '.', '/'), '/', /project/parent/artifactId, '/', /project/parent/version)", document));
      }
    } catch (Exception unreadable) {
      // The note says so.
    }
    return "Published without a licence file, and no licence was found in its POM.";
  }

  static void write(Map<String, Jar> libraries, Path file) throws IOException {
    StringBuilder note = new StringBuilder();
    for (Map.Entry<String, Jar> library : libraries.entrySet()) {
      Jar jar = library.getValue();
      String heading = "==> " + library.getKey().replaceAll("\\s", "_") + "/LICENSE <==\n";
      int before = note.length();
      for (String name : jar.names)
        if (name.matches("(?i)(META-INF/)?(licen[cs]e|notice|copying)[^/]*(?<!\\.class)")) note.append(heading).append(jar.read(name)).append('\n');
      if (note.length() == before) note.append(heading).append(declaredFor(jar.path)).append('\n');
    }
    Files.write(file, note.toString().getBytes(StandardCharsets.ISO_8859_1));
  }
}
