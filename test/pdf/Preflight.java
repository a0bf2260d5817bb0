import java.io.File;
import org.apache.pdfbox.preflight.PreflightDocument;
import org.apache.pdfbox.preflight.parser.PreflightParser;

/** Validates a file as PDF/A-1b with PDFBox. Prints each fault, then "valid" or "invalid". */
public class Preflight {
  public static void main(String[] args) throws Exception {
    PreflightParser parser = new PreflightParser(new File(args[0]));
    parser.parse();
    try (PreflightDocument document = parser.getPreflightDocument()) {
      document.validate();
      document.getResult().getErrorsList().forEach(error -> System.out.println(error.getErrorCode() + " " + error.getDetails()));
      System.out.println(document.getResult().isValid() ? "valid" : "invalid");
    }
  }
}
