package mplayer;

import java.io.File;
import java.io.IOException;
import java.lang.reflect.Field;
import java.nio.file.Files;
import java.nio.file.Paths;
import java.util.*;
import javax.inject.Inject;
import javax.inject.Named;
import javax.inject.Singleton;
import org.apache.maven.AbstractMavenLifecycleParticipant;
import org.apache.maven.MavenExecutionException;
import org.apache.maven.artifact.Artifact;
import org.apache.maven.execution.*;
import org.apache.maven.model.Plugin;
import org.apache.maven.model.PluginExecution;
import org.apache.maven.project.*;
import org.codehaus.plexus.util.xml.Xpp3Dom;
import org.eclipse.aether.graph.Dependency;
import org.eclipse.aether.util.filter.ScopeDependencyFilter;

/** Fits a build to a package, and lists its modules for the installer. It writes to the folder `mplayer.found`. */
@Named("mplayer")
@Singleton
public final class Packager extends AbstractMavenLifecycleParticipant implements MojoExecutionListener {
  /** They check the source, document it, or make and publish other kinds of release. Many would need the network. */
  private static final String NEEDLESS = "(maven-)?(javadoc|source|gpg|site|docbkx|dokka|checkstyle|pmd|spotbugs|findbugs|apache-rat|spotless|formatter|fmt"
      + "|impsort|sortpom|prettier|dependency-check|ossindex|versions|japicmp|revapi|animal-sniffer|forbiddenapis|modernizer|toolchains"
      + "|git-build-hook|githook|nexus-staging|central-publishing|docker|dockerfile|jib|launch4j|jdeb|rpm|jpackage|javapackager|native"
      + "|native-image|really-executable-jar|jarsigner|cyclonedx)(-maven)?(-plugin)?";

  private static final int JDK = versionOf(System.getProperty("java.specification.version"));
  /** The oldest Java that this JDK compiles for. */
  private static final int OLDEST = JDK >= 20 ? 8 : JDK >= 12 ? 7 : JDK >= 9 ? 6 : 0;

  private static final Set<String> NOTICES = Collections.synchronizedSet(new TreeSet<>());

  @Inject private ProjectDependenciesResolver resolver;

  private static int versionOf(String text) {
    return Integer.parseInt(text.replaceFirst("^1\\.", ""));
  }

  @Override
  public void afterSessionStart(MavenSession session) {
    session.getProjectBuildingRequest().setBuildStartTime(new Date(1000 * Long.parseLong(System.getenv("SOURCE_DATE_EPOCH"))));
  }

  @Override
  public void afterProjectsRead(MavenSession session) {
    Set<String> dropped = new TreeSet<>();
    for (MavenProject project : session.getProjects())
      project.getBuild().getPlugins().removeIf(plugin -> {
        // Codehaus has a plugin of this name that compiles C.
        if (!plugin.getArtifactId().matches(NEEDLESS) || plugin.getKey().equals("org.codehaus.mojo:native-maven-plugin")) return false;
        if (plugin.getExecutions().stream().anyMatch(one -> !one.getId().startsWith("default-"))) dropped.add(plugin.getArtifactId());
        return true;
      });
    if (!dropped.isEmpty()) NOTICES.add("a package needs nothing of these plugins, so they do not run: " + String.join(", ", dropped));
  }

  /** What a plugin's setting becomes. A source that is no checkout has no revision to tell. */
  private static Object fitted(String plugin, String name, Object value) {
    if (name.equals("failOnNoGitDirectory")) return false;
    if (name.equals("revisionOnScmFailure") && value == null) return "unknown";
    boolean isLevel = plugin.equals("maven-compiler-plugin") && name.matches("(?i)(test)?(source|target|release)");
    if (!isLevel || !String.valueOf(value).matches("(1\\.)?\\d") || versionOf(value.toString()) >= OLDEST) return value;
    NOTICES.add("Java " + JDK + " cannot compile for Java " + versionOf(value.toString()) + ", so it compiles for " + OLDEST);
    return String.valueOf(OLDEST);
  }

  /** Only a plugin itself knows its settings, after all parents, profiles and defaults. */
  @Override
  public void beforeMojoExecution(MojoExecutionEvent event) {
    String plugin = event.getExecution().getArtifactId();
    if (!plugin.matches("maven-compiler-plugin|buildnumber-.*|git-commit-id-.*")) return;
    for (Class<?> type = event.getMojo().getClass(); type != Object.class; type = type.getSuperclass())
      for (Field field : type.getDeclaredFields())
        try {
          field.setAccessible(true);
          Object value = field.get(event.getMojo());
          Object fitted = fitted(plugin, field.getName(), value);
          if (fitted != value) field.set(event.getMojo(), fitted);
        } catch (IllegalAccessException impossible) {
          throw new IllegalStateException(impossible);
        }
  }

  @Override
  public void afterMojoExecutionSuccess(MojoExecutionEvent event) {}

  @Override
  public void afterExecutionFailure(MojoExecutionEvent event) {}

  /** Adds each `mainClass` at any depth. appassembler's programs have their command's name beside it. */
  private static void addMains(Object configuration, List<String> lines) {
    if (!(configuration instanceof Xpp3Dom)) return;
    Xpp3Dom element = (Xpp3Dom) configuration;
    Xpp3Dom main = element.getChild("mainClass");
    Xpp3Dom name = element.getChild("id") != null ? element.getChild("id") : element.getChild("name");
    if (main != null && main.getValue() != null) {
      boolean isNamed = name != null && element.getName().equals("program");
      lines.add("main\t" + main.getValue().trim().replaceFirst(".*/", "") + (isNamed ? "\t" + name.getValue().trim() : ""));
    }
    for (Xpp3Dom child : element.getChildren()) addMains(child, lines);
  }

  private static List<String> mainsOf(MavenProject project) {
    List<String> lines = new ArrayList<>();
    for (Plugin plugin : project.getBuildPlugins()) {
      // What exec runs during a build is a generator.
      if (plugin.getArtifactId().equals("exec-maven-plugin") && plugin.getExecutions().stream().anyMatch(one -> one.getPhase() != null)) continue;
      addMains(plugin.getConfiguration(), lines);
      for (PluginExecution execution : plugin.getExecutions()) addMains(execution.getConfiguration(), lines);
    }
    for (String name : Arrays.asList("mainClass", "main.class", "main-class", "exec.mainClass", "start-class")) {
      String value = project.getProperties().getProperty(name);
      if (value != null) lines.add("main\t" + value.trim());
    }
    return lines;
  }

  /** Some plugins leave a jar in the build's folder without telling Maven. */
  private static Set<File> jarsOf(MavenProject project) {
    Set<File> files = new LinkedHashSet<>(Collections.singleton(project.getArtifact().getFile()));
    for (Artifact attached : project.getAttachedArtifacts()) files.add(attached.getFile());
    File[] loose = new File(project.getBuild().getDirectory()).listFiles();
    if (loose != null) files.addAll(new TreeSet<>(Arrays.asList(loose)));
    files.removeIf(file -> file == null || !file.getName().matches("(?!original-).*(?<!-sources|-javadoc|-tests)\\.[jw]ar"));
    return files;
  }

  private List<String> describe(MavenSession session, MavenProject project) throws DependencyResolutionException {
    List<String> lines = new ArrayList<>();
    String folder = Paths.get(session.getExecutionRootDirectory()).relativize(project.getBasedir().toPath()).toString();
    lines.add("module\t" + project.getArtifactId() + "\t" + folder);
    for (File jar : jarsOf(project)) lines.add("jar\t" + jar);
    lines.addAll(mainsOf(project));
    if (lines.size() == 1 || project.getPackaging().equals("maven-plugin")) return Collections.emptyList();
    DependencyResolutionRequest request = new DefaultDependencyResolutionRequest(project, session.getRepositorySession());
    request.setResolutionFilter(new ScopeDependencyFilter("test", "provided"));
    for (Dependency one : resolver.resolve(request).getResolvedDependencies())
      if (!one.getArtifact().getFile().toPath().startsWith(System.getProperty("java.home"))) lines.add("needs\t" + one.getArtifact().getFile());
    return lines;
  }

  @Override
  public void afterSessionEnd(MavenSession session) throws MavenExecutionException {
    if (session.getResult().hasExceptions()) return;
    String found = System.getProperty("mplayer.found");
    try {
      List<String> lines = new ArrayList<>();
      for (MavenProject project : session.getProjects()) lines.addAll(describe(session, project));
      Files.write(Paths.get(found, "modules"), lines);
      Files.write(Paths.get(found, "notices"), NOTICES);
    } catch (IOException | DependencyResolutionException error) {
      throw new MavenExecutionException(error.getMessage(), error);
    }
  }
}
