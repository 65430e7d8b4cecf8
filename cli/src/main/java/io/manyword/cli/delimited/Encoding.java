package io.manyword.cli.delimited;

import io.manyword.cli.console.BadInputException;
import java.io.IOException;
import java.io.InputStream;
import java.io.InputStreamReader;
import java.io.Reader;
import java.nio.charset.Charset;
import java.nio.charset.CodingErrorAction;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.util.HexFormat;
import java.util.List;
import java.util.Map;
import org.jspecify.annotations.Nullable;

/** How a file's bytes become text: its character set, and the length of the byte-order mark to skip. */
record Encoding(Charset charset, int markBytes) {
    /** Stands in for bytes that cannot be decoded, so that the error can give their line and column. */
    static final char UNDECODABLE = 0xffff;

    /** Nothing in a file tells one code page from another, so this one is assumed. */
    static final String CODE_PAGE = "windows-1252";

    private static final int SAMPLE_BYTES = 512;

    /** UTF-32LE comes before UTF-16LE, whose mark begins the same way. */
    private static final List<Map.Entry<String, String>> MARKS = List.of(
            Map.entry("efbbbf", "UTF-8"),
            Map.entry("fffe0000", "UTF-32LE"),
            Map.entry("0000feff", "UTF-32BE"),
            Map.entry("fffe", "UTF-16LE"),
            Map.entry("feff", "UTF-16BE"));

    /** Zip (which xlsx and ods are), xls and gzip. */
    private static final List<String> BINARY_SIGNATURES = List.of("504b0304", "d0cf11e0", "1f8b08");

    static Encoding of(Path file, @Nullable Charset given) throws IOException {
        byte[] sample;
        try (InputStream in = Files.newInputStream(file)) {
            sample = in.readNBytes(SAMPLE_BYTES);
        }
        String start = HexFormat.of().formatHex(sample);
        if (BINARY_SIGNATURES.stream().anyMatch(start::startsWith)) {
            throw new BadInputException(file + " is a workbook or an archive, not text. Save it as CSV, or unpack it.");
        }
        for (Map.Entry<String, String> mark : MARKS) {
            if (start.startsWith(mark.getKey())) {
                return new Encoding(
                        Charset.forName(mark.getValue()), mark.getKey().length() / 2);
            }
        }
        return new Encoding(given != null ? given : unmarked(file, sample), 0);
    }

    Reader open(Path file) throws IOException {
        InputStream in = Files.newInputStream(file);
        try {
            in.skipNBytes(markBytes);
        } catch (IOException e) {
            in.close();
            throw e;
        }
        return new InputStreamReader(
                in,
                charset.newDecoder()
                        .onMalformedInput(CodingErrorAction.REPLACE)
                        .onUnmappableCharacter(CodingErrorAction.REPLACE)
                        .replaceWith(String.valueOf(UNDECODABLE)));
    }

    private static Charset unmarked(Path file, byte[] sample) throws IOException {
        // In UTF-16, every other byte of digits, delimiters and Latin letters is zero.
        int[] zeros = new int[2];
        for (int i = 0; i < sample.length; i++) {
            zeros[i % 2] += sample[i] == 0 ? 1 : 0;
        }
        if (Math.abs(zeros[0] - zeros[1]) > sample.length / 8) {
            return zeros[0] > zeros[1] ? StandardCharsets.UTF_16BE : StandardCharsets.UTF_16LE;
        }
        return isCodePage(file) ? Charset.forName(CODE_PAGE) : StandardCharsets.UTF_8;
    }

    /** Whether there are bytes beyond ASCII and none of them are UTF-8. A mixture is refused when it is read. */
    private static boolean isCodePage(Path file) throws IOException {
        boolean undecodable = false;
        int lineLength = 0;
        char[] buffer = new char[1 << 16];
        try (Reader text = new Encoding(StandardCharsets.UTF_8, 0).open(file)) {
            // A line past the limit is going to be refused, so there is no need to look beyond it.
            for (int read; lineLength <= RowLimit.OF_DATA.characters() && (read = text.read(buffer)) > 0; ) {
                for (int i = 0; i < read; i++) {
                    char letter = buffer[i];
                    if (letter > 127 && letter != UNDECODABLE) {
                        return false;
                    }
                    undecodable |= letter == UNDECODABLE;
                    lineLength = letter == '\n' || letter == '\r' ? 0 : lineLength + 1;
                }
            }
        }
        return undecodable;
    }
}
