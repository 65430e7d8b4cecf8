package io.manyword.cli.store;

import io.manyword.Field;
import io.manyword.Index;
import io.manyword.KeyType;
import io.manyword.KeyedTable;
import io.manyword.Layout;
import io.manyword.cli.console.BadInputException;
import io.manyword.cli.console.Messages;
import io.manyword.cli.delimited.CommaList;
import java.util.ArrayList;
import java.util.List;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.Mixin;
import picocli.CommandLine.Option;

/** A command that prints rows, in a form that import reads. */
@SuppressWarnings("NullAway.Init") // Set by picocli.
abstract class RowsCommand extends StoreCommand {
    @Mixin
    RangeOptions range;

    @Option(
            names = "--key",
            paramLabel = "COLUMN",
            description = "The heading of the keys, or one for each part. Default: key, or the names of the parts.")
    @Nullable
    String keyName;

    @Option(
            names = {"--json-lines", "--json"},
            description = "Write one JSON object for each row.")
    private boolean jsonLines;

    final RowPrinter printerFor(KeyedTable table) {
        return printerFor(table.name(), keyHeadings(table.name(), table.keyType()), table.layout());
    }

    final RowPrinter printerFor(String name, List<String> keyHeadings, Layout layout) {
        List<String> headings = new ArrayList<>(keyHeadings);
        for (Field field : layout.fields()) {
            if (headings.contains(field.name())) {
                throw new BadInputException(name + " has a field " + Messages.quote(field.name())
                        + ". Give the keys another heading with --key.");
            }
            headings.add(field.name());
        }
        return new RowPrinter(spec.commandLine().getOut(), headings, jsonLines, range.limit());
    }

    final void noteIfEmpty(RowPrinter printer, Index index) {
        if (printer.rows() == 0) {
            range.noteOnEmpty(index).ifPresent(spec.commandLine().getErr()::println);
        }
    }

    private List<String> keyHeadings(String name, KeyType type) {
        List<String> parts = Keys.partNames(type);
        if (keyName == null) {
            return parts.isEmpty() ? List.of("key") : parts;
        }
        if (parts.size() <= 1) {
            return List.of(keyName);
        }
        List<String> given = CommaList.split(keyName);
        if (given.size() != parts.size() || given.stream().distinct().count() != parts.size()) {
            throw new BadInputException("The keys of " + name + " are " + type + ". Give --key " + parts.size()
                    + " different headings with commas between them, or leave it out.");
        }
        // Headings are only labels, so the parts' own names in another order would label each column wrongly.
        for (int i = 0; i < parts.size(); i++) {
            if (parts.contains(given.get(i)) && !parts.get(i).equals(given.get(i))) {
                throw new BadInputException("--key would put the heading " + given.get(i) + " above the part "
                        + parts.get(i) + ". Give the headings in the order " + String.join(",", parts) + ".");
            }
        }
        return given;
    }
}
