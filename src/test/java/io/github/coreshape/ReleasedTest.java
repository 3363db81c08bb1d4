package io.github.coreshape;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.junit.jupiter.api.Assertions.assertEquals;

import com.fasterxml.jackson.databind.JsonNode;
import com.fasterxml.jackson.databind.ObjectMapper;
import com.tngtech.archunit.core.domain.JavaClass;
import com.tngtech.archunit.core.importer.ClassFileImporter;
import io.github.coreshape.base.Internal;
import io.github.coreshape.cli.Shell;
import io.github.coreshape.io.Samples;
import io.github.coreshape.io.TensorFiles;
import java.io.IOException;
import java.lang.reflect.Constructor;
import java.lang.reflect.Field;
import java.lang.reflect.Member;
import java.lang.reflect.Method;
import java.lang.reflect.Modifier;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;
import java.util.TreeSet;
import java.util.stream.Stream;
import java.util.zip.ZipFile;
import org.junit.jupiter.api.Test;
import org.junit.jupiter.api.io.TempDir;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;

/**
 * What a release offered stays. The lists in {@code src/test/resources/released} hold it, a line
 * for each promise. {@code -Dcoreshape.promise=true} adds what is new to them, and never takes a
 * line out.
 */
class ReleasedTest {
  private static final Path LISTS = Path.of("src/test/resources/released");
  private static final String ROOT = "io.github.coreshape";

  @TempDir Path folder;

  @Test
  void signaturesStay() throws IOException {
    Set<String> lines = new TreeSet<>();
    new ClassFileImporter()
        .withImportOption(place -> !place.contains("/test-classes/")).importPackages(ROOT).stream()
            .filter(ReleasedTest::isOffered)
            .forEach(type -> describe(type, lines));
    assertKept("java.txt", lines);
  }

  private static boolean isOffered(JavaClass type) {
    return Modifier.isPublic(type.reflect().getModifiers())
        && !type.isAnnotatedWith(Internal.class)
        && !type.isEquivalentTo(Internal.class)
        && type.getEnclosingClass().map(ReleasedTest::isOffered).orElse(true);
  }

  private static void describe(JavaClass type, Set<String> lines) {
    Class<?> plain = type.reflect();
    String name = brief(plain.getName());
    // No program can extend a sealed class either, and Java 17 does not spell that modifier.
    String kind = brief(plain.toGenericString()).replace("sealed ", "");
    lines.add(name + ": " + (plain.isSealed() && kind.startsWith("class") ? "final " : "") + kind);
    Stream.concat(Stream.of(plain.getGenericInterfaces()), Stream.of(plain.getGenericSuperclass()))
        .filter(parent -> parent != null && parent != Object.class)
        .forEach(parent -> lines.add(name + ": is a " + brief(parent.getTypeName())));
    List<Member> members =
        type.getMembers().stream()
            .filter(member -> !member.getName().equals("<clinit>"))
            .filter(member -> !member.isAnnotatedWith(Internal.class))
            .map(member -> (Member) member.reflect())
            .filter(member -> Modifier.isPublic(member.getModifiers()) && !member.isSynthetic())
            .toList();
    for (Member member : members) {
      String signature =
          member instanceof Method method
              ? method.toGenericString() + (method.isVarArgs() ? " with varargs" : "")
              : member instanceof Constructor<?> constructor
                  ? constructor.toGenericString()
                  : ((Field) member).toGenericString();
      lines.add(name + ": " + brief(signature.replace(plain.getName() + ".", "")));
    }
    if (plain.isInterface()) {
      // One more abstract method would break every class and lambda that implements it.
      long count = members.stream().filter(m -> Modifier.isAbstract(m.getModifiers())).count();
      lines.add(name + ": abstract methods: " + count);
    }
  }

  private static String brief(String text) {
    return text.replace(ROOT + ".", "")
        .replace("java.lang.", "")
        .replaceAll("public |synchronized ", "");
  }

  @Test
  void commandsAndFlagsStay() throws IOException {
    Set<String> lines = new TreeSet<>();
    describe(Shell.commands(), lines);
    assertKept("flags.txt", lines);
  }

  private static void describe(CommandLine command, Set<String> lines) {
    String name = command.getCommandSpec().qualifiedName();
    List<? extends ArgSpec> positional = command.getCommandSpec().positionalParameters();
    lines.add(name + ": " + positional.stream().map(ArgSpec::arity).toList() + " arguments");
    lines.add(
        name
            + ": needs "
            + command.getCommandSpec().options().stream()
                .filter(ArgSpec::required)
                .map(option -> option.longestName())
                .toList());
    for (var option : command.getCommandSpec().options()) {
      for (String flag : option.names()) {
        lines.add(name + " " + flag + ": " + option.arity() + " values");
        if (option.isMultiValue()) {
          lines.add(name + " " + flag + ": repeats, split at '" + option.splitRegex() + "'");
        }
      }
    }
    command.getSubcommands().values().forEach(below -> describe(below, lines));
  }

  @Test
  void jsonKeysAndCsvColumnsStay() throws IOException {
    Shell shell = new Shell(folder);
    TensorFiles.write(Samples.synthetic(1, 8, 7, 6), folder.resolve("x.npy"));
    Files.writeString(folder.resolve("s.csv"), "mode,index,value\n0,1,9\n0,2,3\n1,1,8\n1,2,4\n");
    Set<String> lines = new TreeSet<>();
    // The limit gives the bound a condition to list.
    String fit = "fit @x.npy --budget 90 --max-rank 0=2 --json --out @f.npz";
    keys("fit", shell.run(fit).json(), lines);
    keys("best", shell.run("fit @x.npy --budget 90 --json --format best").json(), lines);
    keys("pack", shell.run("pack @s.csv --budget 9 --json").json(), lines);
    String many = "fit-all src/test/resources/io/many-v1/restored.safetensors --budget 30% --json";
    keys("fit-all", shell.run(many).json(), lines);
    try (ZipFile zip = new ZipFile(folder.resolve("f.npz").toFile())) {
      String npy = new String(zip.getInputStream(zip.getEntry("meta.npy")).readAllBytes(), UTF_8);
      keys("meta", new ObjectMapper().readTree(npy.substring(npy.indexOf("{\""))), lines);
    }
    assertEquals(0, shell.run("compare @x.npy --budgets 50:60:10 --csv @c.csv").exit());
    List<String> columns = List.of(Files.readAllLines(folder.resolve("c.csv")).get(0).split(","));
    columns.forEach(column -> lines.add("compare." + column + ": " + columns.indexOf(column)));
    assertKept("keys.txt", lines);
  }

  private static void keys(String path, JsonNode value, Set<String> lines) {
    lines.add(path + ": " + (value.isIntegralNumber() ? "INTEGER" : value.getNodeType()));
    if (value.isArray()) {
      value.forEach(element -> keys(path + "[]", element, lines));
    }
    value.fieldNames().forEachRemaining(key -> keys(path + "." + key, value.get(key), lines));
  }

  private static void assertKept(String list, Set<String> offered) throws IOException {
    Set<String> promised = new TreeSet<>(Files.readAllLines(LISTS.resolve(list)));
    if (Boolean.getBoolean("coreshape.promise")) {
      promised.addAll(offered);
      Files.write(LISTS.resolve(list), promised);
    }
    assertEquals(List.of(), without(promised, offered), "Released, but now gone or changed");
    assertEquals(List.of(), without(offered, promised), "New: hide it, or promise it for good");
  }

  private static List<String> without(Set<String> lines, Set<String> others) {
    return lines.stream().filter(line -> !others.contains(line)).toList();
  }
}
