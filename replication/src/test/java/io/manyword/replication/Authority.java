package io.manyword.replication;

import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.nio.charset.StandardCharsets;
import java.nio.file.Files;
import java.nio.file.Path;
import java.security.GeneralSecurityException;
import java.security.KeyPair;
import java.security.KeyPairGenerator;
import java.security.Signature;
import java.util.Arrays;
import java.util.Base64;
import java.util.HexFormat;
import java.util.List;
import javax.security.auth.x500.X500Principal;

/** A certificate authority for one test. The JDK reads certificates but cannot make them, so this writes their DER itself. */
final class Authority {
    private static final int SEQUENCE = 0x30;
    private static final byte[] ECDSA_WITH_SHA256 = der(SEQUENCE, hex("06082a8648ce3d040302"));
    private static final byte[] IS_AUTHORITY = hex("300c0603551d13040530030101ff");
    private static final byte[] NAMES_LOOPBACK = hex("300f0603551d110408300687047f000001");

    final Path certificate;
    private final Path directory;
    private final String name;
    private final KeyPair keys = newKeys();

    Authority(Path parent, String name) throws IOException, GeneralSecurityException {
        this.name = "CN=" + name;
        directory = Files.createDirectory(parent.resolve(name));
        certificate = pem("authority.pem", "CERTIFICATE", sign(this.name, keys, IS_AUTHORITY));
    }

    /** Returns the files of a certificate for 127.0.0.1 and of its key. */
    List<Path> issue(String subject) throws IOException, GeneralSecurityException {
        KeyPair own = newKeys();
        return List.of(
                pem(subject + ".pem", "CERTIFICATE", sign(subject, own, NAMES_LOOPBACK)),
                pem(subject + ".key", "PRIVATE KEY", own.getPrivate().getEncoded()));
    }

    Security securityOf(String subject, Path trusted) throws IOException, GeneralSecurityException {
        List<Path> files = issue(subject);
        return Security.mutualTls(files.get(0), files.get(1), trusted);
    }

    private byte[] sign(String subject, KeyPair subjectKeys, byte[] extension) throws GeneralSecurityException {
        byte[] validity = der(SEQUENCE, der(0x17, ascii("200101000000Z")), der(0x18, ascii("99991231235959Z")));
        byte[] signed = der(
                SEQUENCE,
                hex("a003020102"),
                hex("020101"),
                ECDSA_WITH_SHA256,
                new X500Principal(name).getEncoded(),
                validity,
                new X500Principal(subject).getEncoded(),
                subjectKeys.getPublic().getEncoded(),
                der(0xa3, der(SEQUENCE, extension)));
        Signature signature = Signature.getInstance("SHA256withECDSA");
        signature.initSign(keys.getPrivate());
        signature.update(signed);
        return der(SEQUENCE, signed, ECDSA_WITH_SHA256, der(0x03, new byte[1], signature.sign()));
    }

    private Path pem(String file, String label, byte[] content) throws IOException {
        return Files.writeString(
                directory.resolve(file),
                "-----BEGIN " + label + "-----\n" + Base64.getMimeEncoder().encodeToString(content) + "\n-----END "
                        + label + "-----\n");
    }

    private static KeyPair newKeys() throws GeneralSecurityException {
        KeyPairGenerator generator = KeyPairGenerator.getInstance("EC");
        generator.initialize(256);
        return generator.generateKeyPair();
    }

    private static byte[] der(int tag, byte[]... parts) {
        int length = Arrays.stream(parts).mapToInt(part -> part.length).sum();
        ByteArrayOutputStream out = new ByteArrayOutputStream();
        out.write(tag);
        if (length >= 0x100) {
            out.writeBytes(new byte[] {(byte) 0x82, (byte) (length >> 8)});
        } else if (length >= 0x80) {
            out.write(0x81);
        }
        out.write(length);
        Arrays.stream(parts).forEach(out::writeBytes);
        return out.toByteArray();
    }

    private static byte[] hex(String digits) {
        return HexFormat.of().parseHex(digits);
    }

    private static byte[] ascii(String text) {
        return text.getBytes(StandardCharsets.US_ASCII);
    }
}
