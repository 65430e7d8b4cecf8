package io.manyword.cli.delimited;

import java.nio.charset.Charset;
import java.util.Locale;
import org.jspecify.annotations.Nullable;
import picocli.CommandLine.ITypeConverter;
import picocli.CommandLine.Option;
import picocli.CommandLine.TypeConversionException;

/** The options that settle what a file leaves open. Whatever is not given is detected. */
public final class ReadingOptions {
    @Option(
            names = "--encoding",
            paramLabel = "NAME",
            converter = EncodingName.class,
            description = "The input's encoding, if it has no byte-order mark, such as utf-8 or windows-1250.")
    @Nullable
    Charset encoding;

    @Option(
            names = "--delimiter",
            paramLabel = "CHAR",
            converter = DelimiterName.class,
            description = "What separates the columns: comma, semicolon, tab or any one character.")
    @Nullable
    Character delimiter;

    @Option(names = "--decimal", paramLabel = "MARK", description = "The decimal mark: point or comma.")
    @Nullable
    DecimalMark decimalMark;

    @Option(names = "--header-line", paramLabel = "N", description = "The line that names the columns, from 1 to 100.")
    @Nullable
    Integer headerLine;

    @Option(
            names = "--no-header",
            description = "The file has no header. Its columns are column_1, column_2 and so on.")
    boolean noHeader;

    @Option(
            names = "--columns",
            paramLabel = "NAMES",
            description = "The file has no header, and these are its columns, as in time,price,size.")
    @Nullable
    String columnNames;

    boolean lacksHeader() {
        return noHeader || columnNames != null;
    }

    static final class EncodingName implements ITypeConverter<Charset> {
        @Override
        public Charset convert(String name) {
            try {
                return Charset.forName(name);
            } catch (IllegalArgumentException e) {
                throw new TypeConversionException("'" + name + "' is not an encoding like utf-8 or windows-1252");
            }
        }
    }

    static final class DelimiterName implements ITypeConverter<Character> {
        @Override
        public Character convert(String name) {
            String delimiter =
                    switch (name.toLowerCase(Locale.ROOT)) {
                        case "comma" -> ",";
                        case "semicolon" -> ";";
                        case "tab", "\\t" -> "\t";
                        default -> name;
                    };
            if (delimiter.length() != 1 || "\"\r\n".contains(delimiter)) {
                throw new TypeConversionException(
                        "'" + name + "' is not comma, semicolon, tab, or one character other than a quote or line end");
            }
            return delimiter.charAt(0);
        }
    }
}
