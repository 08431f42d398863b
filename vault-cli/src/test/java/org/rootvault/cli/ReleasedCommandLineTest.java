package org.rootvault.cli;

import static java.nio.charset.StandardCharsets.UTF_8;
import static org.assertj.core.api.Assertions.assertThat;

import java.io.IOException;
import java.io.InputStream;
import java.util.ArrayList;
import java.util.List;
import java.util.Map;
import java.util.stream.Stream;
import org.junit.jupiter.api.Test;
import org.rootvault.cli.convert.Bandwidth;
import org.rootvault.cli.convert.BudgetConverter;
import org.rootvault.cli.convert.CoverConverter;
import org.rootvault.cli.convert.DurationConverter;
import org.rootvault.cli.convert.SizeConverter;
import org.rootvault.cli.convert.TimeConverter;
import org.rootvault.cli.failure.ExitCode;
import org.rootvault.cli.text.Words;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;
import picocli.CommandLine.ScopeType;

/** Holds the commands and their arguments to a list, since scripts rely on them for ever. */
class ReleasedCommandLineTest {
  private static final String LIST = "released-command-line.txt";

  /** What the list calls the values that a converter, or else a field's type, takes. */
  private static final Map<Class<?>, String> VALUES =
      Map.ofEntries(
          Map.entry(boolean.class, "flag"),
          Map.entry(String.class, "text"),
          Map.entry(int.class, "int"),
          Map.entry(Integer.class, "int"),
          Map.entry(long.class, "long"),
          Map.entry(Long.class, "long"),
          Map.entry(double.class, "number"),
          Map.entry(Double.class, "number"),
          Map.entry(SizeConverter.class, "size"),
          Map.entry(SizeConverter.PerSecond.class, "size-a-second"),
          Map.entry(DurationConverter.class, "duration"),
          Map.entry(DurationConverter.Unambiguous.class, "duration-with-unit"),
          Map.entry(TimeConverter.class, "time"),
          Map.entry(BudgetConverter.class, "budget"),
          Map.entry(CoverConverter.class, "cover"),
          Map.entry(Bandwidth.Converter.class, "bandwidth"));

  @Test
  void allThatWasReleasedStillTakesTheSameArguments() throws IOException {
    List<String> offered = offered();

    assertThat(released())
        .filteredOn(line -> !offered.contains(line))
        .as("lines of %s that are gone or changed; restore them in the product", LIST)
        .isEmpty();
  }

  @Test
  void allThatIsOfferedIsListed() throws IOException {
    List<String> released = released();

    assertThat(offered())
        .filteredOn(line -> !released.contains(line))
        .as("lines that %s lacks; add them if they are to be kept for ever", LIST)
        .isEmpty();
  }

  @Test
  void aCommandThatComesFirstIsTheSameThoughItIsLoadedAlone() {
    new RootCommand()
        .parser(List.of())
        .getSubcommands()
        .forEach(
            (name, command) ->
                assertThat(linesOf(new RootCommand().parser(List.of(name))))
                    .containsAll(linesOf(command)));
  }

  @Test
  void exitCodesKeepTheirNumbersAndKinds() {
    assertThat(Stream.of(ExitCode.values()).map(code -> code.number() + " " + Words.of(code)))
        .containsExactly(
            "0 done",
            "1 failed",
            "2 usage",
            "3 skipped",
            "10 no-vault",
            "11 busy",
            "12 wrong-password",
            "13 integrity",
            "130 interrupted");
  }

  private static List<String> released() throws IOException {
    try (InputStream in = ReleasedCommandLineTest.class.getResourceAsStream("/" + LIST)) {
      return new String(in.readAllBytes(), UTF_8)
          .lines()
          .filter(line -> !line.isBlank() && !line.startsWith("#"))
          .toList();
    }
  }

  private static List<String> offered() {
    return linesOf(new RootCommand().parser(List.of()));
  }

  private static List<String> linesOf(CommandLine command) {
    CommandSpec spec = command.getCommandSpec();
    String name = spec.qualifiedName();
    List<String> lines = new ArrayList<>(List.of(name));
    Stream.of(spec.aliases()).forEach(alias -> lines.add(name + ": also called " + alias));
    for (PositionalParamSpec parameter : spec.positionalParameters()) {
      lines.add(name + ": argument " + parameter.index() + " " + argumentsOf(parameter));
    }
    for (OptionSpec option : spec.options()) {
      if (!option.inherited()) {
        lines.add(name + ": " + String.join(",", option.names()) + " " + argumentsOf(option));
      }
    }
    command.getSubcommands().values().forEach(below -> lines.addAll(linesOf(below)));
    return lines;
  }

  private static String argumentsOf(ArgSpec argument) {
    Class<?> reader =
        argument.converters().length > 0
            ? argument.converters()[0].getClass()
            : argument.auxiliaryTypes()[0];
    return argument.arity()
        + " "
        + VALUES.getOrDefault(reader, reader.getName())
        + (argument.required() ? " required" : "")
        + (argument.isMultiValue() ? " repeatable" : "")
        + (argument.scopeType() == ScopeType.INHERIT ? " everywhere" : "");
  }
}
