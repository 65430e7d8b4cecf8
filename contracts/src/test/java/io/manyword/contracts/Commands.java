package io.manyword.contracts;

import java.util.ArrayList;
import java.util.List;
import java.util.Locale;
import picocli.CommandLine;
import picocli.CommandLine.Model.ArgSpec;
import picocli.CommandLine.Model.CommandSpec;
import picocli.CommandLine.Model.OptionSpec;
import picocli.CommandLine.Model.PositionalParamSpec;

/** What a script can rely on in a command and its subcommands, one fact to a line. */
final class Commands {
    private Commands() {}

    static List<String> of(Class<?> command) {
        CommandSpec spec = new CommandLine(command).getCommandSpec();
        List<String> facts = new ArrayList<>();
        describe(spec.name(), spec, facts);
        return facts;
    }

    private static void describe(String name, CommandSpec command, List<String> facts) {
        // One line for all that is required, since adding to that breaks scripts.
        facts.add(name + ": requires "
                + command.args().stream()
                        .filter(argument -> argument.required() && argument.group() == null)
                        .map(Commands::nameOf)
                        .sorted()
                        .toList());
        for (OptionSpec option : command.options()) {
            for (String spelling : option.names()) {
                describe(name + ": " + spelling, option, facts);
            }
        }
        command.positionalParameters().forEach(argument -> describe(name + ": " + nameOf(argument), argument, facts));
        command.subcommands().forEach((word, below) -> describe(name + " " + word, below.getCommandSpec(), facts));
    }

    private static void describe(String name, ArgSpec argument, List<String> facts) {
        facts.add(name + " takes " + argument.arity() + (argument.isMultiValue() ? ", repeatedly" : ""));
        if (argument.defaultValue() != null) {
            facts.add(name + " is " + argument.defaultValue() + " by default");
        }
        if (argument.completionCandidates() != null) {
            argument.completionCandidates()
                    .forEach(choice -> facts.add(name + " accepts " + choice.toLowerCase(Locale.ROOT)));
        }
    }

    private static String nameOf(ArgSpec argument) {
        return argument instanceof PositionalParamSpec positional
                ? "argument " + positional.index()
                : ((OptionSpec) argument).longestName();
    }
}
