package io.manyword.cli.store;

import io.manyword.Field;
import io.manyword.KeyedTable;
import io.manyword.cli.console.BadInputException;
import io.manyword.cli.console.Output;
import io.manyword.cli.delimited.Column;
import io.manyword.cli.delimited.InputTable;
import java.nio.file.Path;
import java.util.List;
import java.util.Set;

/** Spells out the commands that would let an existing table take a file's new column or wider values. */
record AlterAdvice(Path store, String table, InputTable file, Output output) {
    static final String FOR_MISSING_COLUMN =
            " If the table has been altered since such files were imported, give its earlier layout with --layout.";

    private static final Set<String> EXACT = Set.of("int", "long", "decimal");

    /** The rows that are there have no value for it, so it allows null. */
    String forNewColumn(Column column, String field) {
        String type = typeOf(column);
        return type.isEmpty()
                ? ""
                : " To keep it, first run: " + command("--add", field + ":" + type.replace("?", "") + "?");
    }

    /** Empty if no type holds both the stored values and the column's. */
    String forValues(Column column, Field field) {
        String wider = widerType(field.type(), typeOf(column));
        return wider.equals(field.type())
                ? ""
                : " To widen the field, run: " + command("--change", field.name() + ":" + wider);
    }

    /** No alter changes the type of a key, so the rows must move to a new table. */
    String forKeys(KeyedTable stored, String keyType) {
        String at = quoted(store.toString()) + " ";
        String copy = quoted(table + "_wider");
        String rows = quoted(store + ".rows.jsonl");
        return " A key's type cannot be altered. Stop the table's writers, copy it as follows, and create its indexes again:"
                + " manyword export " + at + quoted(table) + " --json-lines > " + rows
                + " && manyword import " + at + copy + " " + rows + " --key-type " + quoted(keyType)
                + " --layout " + quoted(stored.layout().toString())
                + (stored.keyType().parts() == null ? " --key key" : "")
                + " && manyword drop " + at + quoted(table)
                + " && manyword alter " + at + copy + " --name " + quoted(table);
    }

    private static String widerType(String stored, String needed) {
        String kind = Values.kind(stored);
        String type = stored.replace("?", "");
        if (Values.isTextual(stored)) {
            type = kind;
        } else if (EXACT.contains(kind) && EXACT.contains(Values.kind(needed))) {
            int scale = Math.max(scaleOf(stored), scaleOf(needed));
            type = scale > 0 || kind.equals("decimal") ? "decimal(" + scale + ")" : "long";
        }
        return Values.allowsNull(stored) || Values.allowsNull(needed) ? type + "?" : type;
    }

    private static int scaleOf(String type) {
        int bracket = type.indexOf('(');
        return bracket < 0 ? 0 : Integer.parseInt(type.substring(bracket + 1, type.indexOf(')')));
    }

    /** Empty if the file has a fault that the import itself will report. */
    private String typeOf(Column column) {
        try {
            TypeGuess guess = new TypeGuess(column, file.decimals(column), true);
            Shape.guess(file, List.of(guess), output);
            return guess.type();
        } catch (BadInputException | IllegalArgumentException fault) {
            return "";
        }
    }

    private String command(String option, String field) {
        return "manyword alter " + quoted(store.toString()) + " " + quoted(table) + " " + option + " " + quoted(field);
    }

    private static String quoted(String word) {
        return word.matches("[\\w./:@-]+") ? word : "'" + word.replace("'", "'\\''") + "'";
    }
}
