package io.manyword.cli.store;

import com.fasterxml.jackson.core.JsonGenerator;
import io.manyword.cli.console.Report;
import io.manyword.cli.console.Terminal;
import java.io.IOException;
import java.io.PrintWriter;
import java.util.LinkedHashMap;
import java.util.List;
import java.util.Map;
import java.util.stream.Collectors;
import org.jspecify.annotations.Nullable;

/** A report of named values, in the order given. A value may be a list, or facts of its own. */
final class Facts implements Report {
    private final Map<String, @Nullable Object> values = new LinkedHashMap<>();

    Facts with(String name, @Nullable Object value) {
        values.put(name, value);
        return this;
    }

    @Override
    public void writeText(PrintWriter out) {
        values.forEach((name, value) -> {
            if (value instanceof List<?> items) {
                out.println(name + ": " + items.size());
                items.forEach(item -> out.println("  " + Terminal.oneLine(item.toString())));
            } else {
                out.println(Terminal.oneLine(name + ": " + Values.format(value)));
            }
        });
    }

    @Override
    public void writeJson(JsonGenerator json) throws IOException {
        for (Map.Entry<String, @Nullable Object> fact : values.entrySet()) {
            json.writeFieldName(fact.getKey());
            write(json, fact.getValue());
        }
    }

    @Override
    public String toString() {
        return values.entrySet().stream()
                .map(fact -> fact.getKey() + ": " + Values.format(fact.getValue()))
                .collect(Collectors.joining("; "));
    }

    private static void write(JsonGenerator json, @Nullable Object value) throws IOException {
        if (value == null) {
            json.writeNull();
        } else if (value instanceof NullableText nullable) {
            json.writeString(nullable.text());
        } else if (value instanceof List<?> items) {
            json.writeStartArray();
            for (Object item : items) {
                write(json, item);
            }
            json.writeEndArray();
        } else if (value instanceof Facts facts) {
            json.writeStartObject();
            facts.writeJson(json);
            json.writeEndObject();
        } else if (value instanceof Boolean truth) {
            json.writeBoolean(truth);
        } else if (value instanceof Number number && Double.isFinite(number.doubleValue())) {
            json.writeNumber(Values.format(number));
        } else {
            json.writeString(Values.format(value));
        }
    }
}
