use pdmlab_simulator::{BlockFile, ErrorKind, Result};

use crate::machine;

#[test]
fn a_step_takes_one_block_from_each_disk_and_no_more() -> Result<()> {
    let machine = machine(3, 1, 64);
    let mut file = BlockFile::new(&machine);
    file.append(bytemuck::cast_slice(&[10u64, 11, 12, 13, 14, 15, 16]))?;
    assert_eq!(machine.counts().ios, 3);

    let (mut a, mut b, mut c) = ([0; 8], [0; 8], [0; 8]);
    machine.read_step([(&file, 6, &mut a[..]), (&file, 1, &mut b[..]), (&file, 5, &mut c[..])])?;
    assert_eq!([a, b, c].map(u64::from_ne_bytes), [16, 11, 15]);
    assert_eq!((machine.counts().ios, machine.counts().blocks_read), (4, 3));

    let clash = machine.read_step([(&file, 0, &mut a[..]), (&file, 3, &mut b[..])]);
    assert_eq!(clash.unwrap_err().kind(), ErrorKind::Misuse);
    Ok(())
}

#[test]
fn a_write_step_appends_to_files_on_different_disks() -> Result<()> {
    let machine = machine(2, 1, 64);
    let (mut one, mut other) = (BlockFile::new(&machine), BlockFile::new(&machine));
    one.append(&[1; 8])?;
    machine.write_step([(&mut one, &[2; 8][..]), (&mut other, &[3; 8][..])])?;
    assert_eq!((machine.counts().ios, machine.counts().blocks_written), (2, 3));
    other.append(&[4; 8])?;
    let clash = machine.write_step([(&mut one, &[5; 8][..]), (&mut other, &[6; 8][..])]);
    assert_eq!(clash.unwrap_err().kind(), ErrorKind::Misuse);
    Ok(())
}

#[test]
fn shuffled_disks_still_move_a_stripe_at_a_time() -> Result<()> {
    let machine = machine(8, 1, 64);
    let mut file = BlockFile::new(&machine);
    file.shuffle_disks(&mut machine.rng());
    file.append(&[7; 8 * 24])?;
    file.read(3, &mut [0; 8 * 16])?;
    assert_eq!(machine.counts().ios, 3 + 2);
    assert!(!(0..8).map(|block| file.disk_of(block).unwrap()).is_sorted());
    Ok(())
}

#[test]
fn freed_blocks_cannot_be_read() -> Result<()> {
    let machine = machine(2, 1, 64);
    let mut file = BlockFile::new(&machine);
    file.append(&[1; 80])?;
    file.discard(2..5);
    file.truncate(8);
    assert_eq!(machine.blocks_in_use(), 5);
    let readable: Vec<_> = (0..10).filter(|&block| file.read(block, &mut [0; 8]).is_ok()).collect();
    assert_eq!(readable, [0, 1, 5, 6, 7]);
    Ok(())
}
