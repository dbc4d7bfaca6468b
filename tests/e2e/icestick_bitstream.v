// An iCEstick's bitstream, as icebox_vlog reads it back, speaking the pins: protocol on stdin and
// stdout. Each change of the LEDs goes to stderr.
module icestick_bitstream;
    localparam STDIN = 32'h8000_0000, STDOUT = 32'h8000_0001, STDERR = 32'h8000_0002;

    reg clk = 0;
    reg [7:0] ncap = 8'h19;
    tri1 dout;
    wire nack, nint;
    wire [4:0] led;
    integer received;
    reg moves_dclk;

    chip fpga (
        .pin_21(clk), .pin_9(ncap[0]), .pin_8(ncap[1]), .pin_7(dout), .pin_4(ncap[3]),
        .pin_3(ncap[4]), .pin_2(nack), .pin_1(nint),
        .pin_99(led[0]), .pin_98(led[1]), .pin_97(led[2]), .pin_96(led[3]), .pin_95(led[4]));

    task run(input integer cycles);
        repeat (2 * cycles) #1 clk = !clk;
    endtask

    always @(led) #1 $fdisplay(STDERR, "leds = %b", led);

    initial begin
        run(256);
        for (received = $fgetc(STDIN); received >= 0; received = $fgetc(STDIN)) begin
            moves_dclk = received[0] != ncap[0];
            ncap = received;
            run(moves_dclk ? 1 : 8);
            // The bits that mean nothing are set, so that the byte is never NUL.
            $fwrite(STDOUT, "%c", {1'b0, nint, nack, 2'b11, dout, 2'b11});
            $fflush(STDOUT);
        end
    end
endmodule
