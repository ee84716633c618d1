import com.ibm.icu.charset.CharsetProviderICU;
import com.ibm.icu.text.UnicodeCompressor;
import com.ibm.icu.text.UnicodeDecompressor;
import java.io.BufferedReader;
import java.io.ByteArrayOutputStream;
import java.io.IOException;
import java.io.InputStreamReader;
import java.nio.ByteBuffer;
import java.nio.CharBuffer;
import java.nio.charset.CharacterCodingException;
import java.nio.charset.Charset;
import java.nio.charset.CharsetDecoder;
import java.nio.charset.CharsetEncoder;
import java.nio.charset.CoderResult;
import java.nio.charset.StandardCharsets;
import java.util.HexFormat;
import java.util.function.Supplier;
import java.util.regex.Matcher;
import java.util.regex.Pattern;

/**
 * Serves one of ICU4J's two SCSU codecs on textpress's long-lived protocol. The argument chooses:
 * {@code compressor} for UnicodeCompressor and UnicodeDecompressor, or {@code charset} for
 * CharsetSCSU.
 */
public final class Icu4j {
  private static final HexFormat HEX = HexFormat.of();
  /** Stands for "all at once" as the size of a piece or a buffer. */
  private static final int WHOLE = Integer.MAX_VALUE;

  private Icu4j() {}

  /** One of the two codecs. */
  private interface Codec {
    String abilities();

    byte[] encode(String text, int piece, int buffer) throws CharacterCodingException;

    String decode(byte[] bytes, int piece, int buffer) throws CharacterCodingException;
  }

  private static final class Compressor implements Codec {
    @Override
    public String abilities() {
      return "[\"pieces\"]";
    }

    @Override
    public byte[] encode(String text, int piece, int buffer) {
      return piece == WHOLE ? UnicodeCompressor.compress(text) : null;
    }

    @Override
    public String decode(byte[] bytes, int piece, int buffer) {
      if (piece == WHOLE) {
        return UnicodeDecompressor.decompress(bytes);
      }
      UnicodeDecompressor decompressor = new UnicodeDecompressor();
      char[] units = new char[2 * bytes.length + 8];
      int written = 0;
      for (int start = 0; start < bytes.length; start += piece) {
        int end = Math.min(bytes.length, start + piece);
        written += decompressor.decompress(bytes, start, end, null, units, written, units.length);
      }
      return new String(units, 0, written);
    }
  }

  private static final class NioCharset implements Codec {
    private final Charset scsu = new CharsetProviderICU().charsetForName("SCSU");

    @Override
    public String abilities() {
      return "[\"pieces\", \"buffer\"]";
    }

    @Override
    public byte[] encode(String text, int piece, int buffer) throws CharacterCodingException {
      CharsetEncoder encoder = scsu.newEncoder();
      CharBuffer in = CharBuffer.wrap(text.toCharArray()).limit(0);
      ByteBuffer out = ByteBuffer.allocate(Math.min(buffer, 4 * text.length() + 8));
      ByteArrayOutputStream bytes = new ByteArrayOutputStream();
      Runnable drain = () -> {
        bytes.write(out.array(), 0, out.position());
        out.clear();
      };
      do {
        in.limit(in.limit() + Math.min(piece, text.length() - in.limit()));
        pump(() -> encoder.encode(in, out, in.limit() == text.length()), drain, text.length());
      } while (in.limit() < text.length());
      pump(() -> encoder.flush(out), drain, text.length());
      return bytes.toByteArray();
    }

    @Override
    public String decode(byte[] bytes, int piece, int buffer) throws CharacterCodingException {
      CharsetDecoder decoder = scsu.newDecoder();
      ByteBuffer in = ByteBuffer.wrap(bytes).limit(0);
      // A decoder may ask for room for a whole surrogate pair.
      CharBuffer out = CharBuffer.allocate(Math.min(Math.max(buffer, 2), 2 * bytes.length + 8));
      StringBuilder text = new StringBuilder();
      Runnable drain = () -> {
        text.append(out.array(), 0, out.position());
        out.clear();
      };
      do {
        in.limit(in.limit() + Math.min(piece, bytes.length - in.limit()));
        pump(() -> decoder.decode(in, out, in.limit() == bytes.length), drain, bytes.length);
      } while (in.limit() < bytes.length);
      pump(() -> decoder.flush(out), drain, bytes.length);
      return text.toString();
    }

    /** Repeats a step for as long as it fills the output buffer. */
    private static void pump(Supplier<CoderResult> step, Runnable drain, int length)
        throws CharacterCodingException {
      for (int calls = 0; calls < 8 * length + 16; calls++) {
        CoderResult result = step.get();
        drain.run();
        if (result.isError()) {
          result.throwException();
        }
        if (result.isUnderflow()) {
          return;
        }
      }
      throw new IllegalStateException("it reports a full buffer for ever");
    }
  }

  /** The value of a field that holds a number or a plain string, which is all that is needed. */
  private static String field(String request, String name, String otherwise) {
    Matcher found = Pattern.compile("\"" + name + "\":\"?([^\",}]*)").matcher(request);
    return found.find() ? found.group(1) : otherwise;
  }

  private static String quoted(Exception error) {
    return "\"" + error.toString().replaceAll("[^ -~]|[\"\\\\]", " ") + "\"";
  }

  private static String answer(Codec codec, String request) {
    if (!field(request, "codec", "").equals("scsu") || !request.contains("\"options\":{}")) {
      return "\"unsupported\": true";
    }
    byte[] input = HEX.parseHex(field(request, "input", ""));
    int piece = Integer.parseInt(field(request, "pieces", "" + WHOLE));
    int buffer = Integer.parseInt(field(request, "buffer", "" + WHOLE));
    try {
      byte[] output;
      if (field(request, "direction", "").equals("encode")) {
        output = codec.encode(new String(input, StandardCharsets.UTF_8), piece, buffer);
      } else {
        output = codec.decode(input, piece, buffer).getBytes(StandardCharsets.UTF_8);
      }
      return output == null ? "\"unsupported\": true" : "\"output\": \"" + HEX.formatHex(output) + "\"";
    } catch (CharacterCodingException error) {
      return "\"rejected\": " + quoted(error);
    } catch (RuntimeException error) {
      return "\"crashed\": " + quoted(error);
    }
  }

  /** Answers each line of standard input. */
  public static void main(String[] arguments) throws IOException {
    Codec codec = arguments[0].equals("charset") ? new NioCharset() : new Compressor();
    BufferedReader requests = new BufferedReader(new InputStreamReader(System.in, StandardCharsets.UTF_8));
    for (String request = requests.readLine(); request != null; request = requests.readLine()) {
      String id = field(request, "id", "0");
      System.out.println("{\"id\": " + id + ", \"abilities\": " + codec.abilities() + ", " + answer(codec, request) + "}");
    }
  }
}
